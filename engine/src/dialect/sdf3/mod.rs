//! SDF3: `Exp.Add = <<Exp> + <Exp>>`.

pub(super) mod productive;
mod templates;

use std::sync::Arc;

use super::Dialect;
use super::abilities::{Abilities, PriorityScope};
use super::edit::GrammarEdit;
use super::language::{Frame, Language};
use super::patch::Patch;
use super::sdf::cursor::Cursor;
use super::sdf::features::Features;
use super::sdf::write::Writer;
use super::sdf::{ABILITIES, ATTRIBUTES, modules};
use crate::diagnostic::Result;
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::Module;
use crate::syntax::{Definition, Symbol};

pub(super) const FEATURES: Features = Features {
    slash_comments: true,
    productive_rules: true,
    templates: true,
    export_blocks: false,
    bare_levels: true,
    radix_escapes: true,
    layout_constraints: true,
};

pub(super) struct Sdf3;

impl Language for Sdf3 {
    fn abilities(&self) -> &'static Abilities {
        &Abilities {
            priorities: PriorityScope::Conflicts,
            reports_forbidden_nesting: true,
            ..ABILITIES
        }
    }

    /// A template can hold any text.
    fn resembles(&self, _text: &str) -> bool {
        true
    }

    fn also_imports(&self) -> &'static [Dialect] {
        &[Dialect::Sdf2]
    }

    fn comment_length(&self, text: &str) -> Option<usize> {
        FEATURES.comment_length(text)
    }

    fn read(&self, file: &Arc<SourceFile>, limits: &Limits) -> Result<Vec<Module>> {
        modules::read(Cursor::new(file, limits, &FEATURES))
    }

    fn write(
        &self,
        definition: &Definition,
        file: &Arc<SourceFile>,
        edit: &GrammarEdit,
    ) -> Option<Patch> {
        Writer::new(definition, file, &FEATURES).write(edit)
    }

    fn has_attribute(&self, name: &str) -> bool {
        ATTRIBUTES.contains(&name) || ["non-nested", "longest-match"].contains(&name)
    }

    fn module_heading(&self, name: &str) -> String {
        format!("module {name}")
    }

    /// A list in a kernel production has the levels on its elements.
    fn written_symbol(&self, symbol: &Symbol) -> String {
        symbol.without_levels().to_string()
    }

    fn normal_symbol(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Lexical(inner) => format!("{inner}-LEX"),
            Symbol::ContextFree(inner) => format!("{inner}-CF"),
            _ => symbol.to_string(),
        }
    }

    fn frame(&self, result: &str, constructor: Option<&str>) -> Frame {
        let head = self.reference(result, constructor).unwrap_or_else(|| result.to_owned());
        Frame { before: Some(format!("{head} =")), after: None }
    }

    fn reference(&self, result: &str, constructor: Option<&str>) -> Option<String> {
        Some(format!("{result}.{}", constructor?))
    }
}
