//! The modules `lang::std::…`, which every Rascal has.

use std::path::Path;
use std::sync::Arc;

use crate::source::SourceFile;

/// Their paths begin with this, which no folder is called.
const FOLDER: &str = "<built-in>";

const MODULES: [(&str, &str); 5] = [
    ("ASCII", include_str!("std/ASCII.rsc")),
    ("Comment", include_str!("std/Comment.rsc")),
    ("Id", include_str!("std/Id.rsc")),
    ("Layout", include_str!("std/Layout.rsc")),
    ("Whitespace", include_str!("std/Whitespace.rsc")),
];

fn file(&(name, text): &(&str, &str)) -> Arc<SourceFile> {
    let path = Path::new(FOLDER).join(format!("lang/std/{name}.rsc"));
    SourceFile::new(path, text.to_owned(), None)
}

pub(super) fn all() -> Vec<Arc<SourceFile>> {
    MODULES.iter().map(file).collect()
}

pub(super) fn named(module: &str) -> Option<Arc<SourceFile>> {
    let name = module.strip_prefix("lang::std::")?;
    MODULES.iter().find(|(own, _)| *own == name).map(file)
}

pub(super) fn is_built_in(file: &SourceFile) -> bool {
    file.path().starts_with(FOLDER)
}
