//! Joins modules. `extend` pastes a module in, and `import` shows one level of definitions, each
//! with the layout of its own module.

use std::rc::Rc;
use std::sync::Arc;

use super::library::Library;
use crate::diagnostic::{Diagnostic, LintKind, Result};
use crate::source::{SourceFile, Span};
use crate::syntax::module::Module;
use crate::syntax::{
    Definition, Level, ModuleHeader, Remark, Request, Sentence, SortDefinition, SortKind, Symbol,
};

/// A module and all that it extends, itself first.
type Pasted = Vec<Rc<Module>>;

#[derive(Default)]
struct Joined {
    sentences: Vec<Sentence>,
    /// The modules so far, each with the layout that it was given.
    seen: Vec<(Span, Option<Symbol>)>,
}

pub(super) fn load(request: &Request) -> Result<Definition> {
    let (mut library, top) = Library::open(request)?;
    let own = pasted(&mut library, &top)?;
    let imports = imported(&mut library, &own)?;
    let mut joined = Joined::default();
    joined.remark(cycle_of_extensions(&own));
    let layout = joined.active_layout(&own, &imports);
    joined.remark(layout.clone().map(Remark::MainLayout));
    joined.add(&own, layout);
    for import in &imports {
        let layout = joined.active_layout(import, &imported(&mut library, import)?);
        joined.add(import, layout);
    }
    let mut modules = Vec::new();
    for (name, module) in &library.modules {
        let Some(module) = module else {
            joined.remark([Remark::MissingModule(name.clone())]);
            continue;
        };
        let is_imported = joined.has(module);
        if !is_imported {
            joined.remark(definitions(module).map(|definition| Remark::OutOfSight {
                sort: definition.name().to_owned(),
                module: name.clone(),
            }));
        }
        modules.push(ModuleHeader {
            name: name.clone(),
            span: module.span.clone(),
            header_end: module.header_end,
            imports: module.exports.imports.iter().map(|import| import.whole.clone()).collect(),
            is_imported,
        });
    }
    SourceFile::name_apart(&library.files, |_| true);
    Ok(Definition {
        sentences: joined.sentences,
        sections: Vec::new(),
        request: request.clone(),
        files: library.files,
        modules,
        folders: library.roots,
        strays: Arc::default(),
        top: top.span.clone(),
    })
}

/// Rascal forbids a cycle of `extend`. Here each module is pasted once, so one does no harm.
fn pasted(library: &mut Library, module: &Rc<Module>) -> Result<Pasted> {
    let mut all = vec![Rc::clone(module)];
    let mut next = 0;
    while let Some(module) = all.get(next).cloned() {
        next += 1;
        for import in module.exports.imports.iter().filter(|import| import.is_extension) {
            if let Some(extended) = library.find(&import.name)?
                && !all.iter().any(|known| known.span == extended.span)
            {
                all.push(extended);
            }
        }
    }
    Ok(all)
}

/// A warning if the first of these modules is extended by one that it extends.
fn cycle_of_extensions(modules: &Pasted) -> Option<Remark> {
    let mut imports = modules.iter().flat_map(|module| &module.exports.imports);
    let closing = imports.find(|import| import.is_extension && import.name == modules[0].name)?;
    let message = format!("`{}` extends itself by way of this, which Rascal forbids", closing.name);
    Some(Remark::Warning(LintKind::ExtensionCycle, Diagnostic::at(&closing.whole, message)))
}

/// For a module that is pasted into two others whose layouts differ.
fn second_layout(module: &Module, layouts: [&Option<Symbol>; 2]) -> Option<Remark> {
    let first = definitions(module).find(|definition| definition.kind == SortKind::Syntax)?;
    let [one, other] = layouts.map(|layout| match layout.as_ref().and_then(Symbol::name) {
        Some(name) => format!("with the layout `{name}`"),
        None => "without layout".to_owned(),
    });
    let message = format!("module `{}` is in the grammar twice: {one}, and {other}", module.name);
    let note =
        "its phrases are ambiguous wherever both fit; give the modules that use it one layout";
    Some(Remark::Warning(
        LintKind::SeveralLayouts,
        Diagnostic::at(&first.sort.span, message).note(note),
    ))
}

/// The direct imports of a module after pasting, each after pasting too.
fn imported(library: &mut Library, modules: &Pasted) -> Result<Vec<Pasted>> {
    let mut all: Vec<Pasted> = Vec::new();
    let imports = modules.iter().flat_map(|module| &module.exports.imports);
    for import in imports.filter(|import| !import.is_extension) {
        if let Some(module) = library.find(&import.name)?
            && !all.iter().any(|known| known[0].span == module.span)
        {
            all.push(pasted(library, &module)?);
        }
    }
    Ok(all)
}

fn definitions(module: &Module) -> impl Iterator<Item = &SortDefinition> {
    module.exports.sentences.iter().filter_map(|sentence| match sentence {
        Sentence::Alternatives(definition) => Some(definition),
        _ => None,
    })
}

/// One definition for each layout sort that is not only to be written by hand.
fn layouts<'a>(modules: impl IntoIterator<Item = &'a Rc<Module>>) -> Vec<&'a SortDefinition> {
    let mut found: Vec<&SortDefinition> = Vec::new();
    for definition in modules.into_iter().flat_map(|module| definitions(module)) {
        if definition.kind == SortKind::Layout
            && definition.productions().any(|production| !production.has("@manual"))
            && found.iter().all(|known| known.name() != definition.name())
        {
            found.push(definition);
        }
    }
    found
}

impl Joined {
    fn remark(&mut self, remarks: impl IntoIterator<Item = Remark>) {
        self.sentences.extend(remarks.into_iter().map(Sentence::Remark));
    }

    fn has(&self, module: &Module) -> bool {
        self.seen.iter().any(|(span, _)| *span == module.span)
    }

    fn active_layout(&mut self, own: &Pasted, imports: &[Pasted]) -> Option<Symbol> {
        let mut candidates = layouts(own);
        if candidates.is_empty() {
            candidates = layouts(imports.iter().flatten());
        }
        if let [first, second, ..] = candidates[..] {
            let message = format!(
                "module `{}` has the layouts `{}` and `{}`, and Rascal takes either",
                own[0].name,
                first.name(),
                second.name()
            );
            let note = format!("`{}` is taken here; `@manual` rules a layout out", first.name());
            let warning = Diagnostic::at(&second.sort.span, message).note(note);
            self.remark([Remark::Warning(LintKind::SeveralLayouts, warning)]);
        }
        candidates.first().map(|definition| definition.sort.symbol.clone())
    }

    /// A module that comes again with another layout gives its `syntax` definitions again.
    fn add(&mut self, modules: &Pasted, layout: Option<Symbol>) {
        for module in modules {
            let version = (module.span.clone(), layout.clone());
            if self.seen.contains(&version) {
                continue;
            }
            let earlier = self.seen.iter().find(|(span, _)| *span == module.span);
            let is_new = earlier.is_none();
            self.remark(earlier.and_then(|(_, first)| second_layout(module, [first, &layout])));
            self.seen.push(version);
            for sentence in &module.exports.sentences {
                match sentence {
                    Sentence::Alternatives(definition) if definition.kind == SortKind::Syntax => {
                        if definition.is_start {
                            let start = definition.sort.clone();
                            self.sentences.push(Sentence::Start(Level::ContextFree, start));
                        }
                        let spaced =
                            SortDefinition { layout: layout.clone(), ..definition.clone() };
                        self.sentences.push(Sentence::Alternatives(spaced));
                    }
                    _ if is_new => self.sentences.push(sentence.clone()),
                    _ => {}
                }
            }
        }
    }
}
