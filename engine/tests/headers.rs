//! The names and imports of modules, from files that may not load.

use sglr_engine::SdfHeader;

/// As `name: import import; name: …`.
fn headers(file: &str, text: &str) -> String {
    let describe = |header: &SdfHeader| format!("{}: {}", header.name, header.imports.join(" "));
    SdfHeader::all_in(file.as_ref(), text).iter().map(describe).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_definition_has_several_modules_with_imports_in_any_section() {
    let text = r#"definition
        module a/A[X] imports B[X] C[D => E] %% imports Not
        exports syntax " imports Not " -> ) broken
        hiddens imports F
        module B"#;
    assert_eq!(headers("all.def", text), "a/A: B C F; B: ");
}

#[test]
fn comments_and_templates_of_sdf3_are_no_headers() {
    let text = r#"/* module Old */ module A imports B // Not
        context-free syntax
          M.M = <
            module <Id>
          >
          M.I = <imports Not>
          M.C = "/*"
        imports C
        // */"#;
    assert_eq!(headers("a.sdf3", text), "A: B C");
}
