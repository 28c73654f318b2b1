//! SDF2: `Exp "+" Exp -> Exp {cons("Add")}`.

use std::sync::Arc;

use super::Dialect;
use super::abilities::Abilities;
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
    slash_comments: false,
    productive_rules: false,
    templates: false,
    export_blocks: true,
    bare_levels: false,
    radix_escapes: false,
    layout_constraints: false,
};

pub(super) struct Sdf2;

impl Language for Sdf2 {
    fn abilities(&self) -> &'static Abilities {
        &ABILITIES
    }

    fn resembles(&self, text: &str) -> bool {
        text.split_whitespace().any(|word| ["definition", "exports", "hiddens"].contains(&word))
    }

    fn also_imports(&self) -> &'static [Dialect] {
        &[Dialect::Sdf3]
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
        ATTRIBUTES.contains(&name)
    }

    fn module_heading(&self, name: &str) -> String {
        format!("module {name}\nexports")
    }

    fn normal_symbol(&self, symbol: &Symbol) -> String {
        symbol.to_string()
    }

    fn frame(&self, result: &str, _constructor: Option<&str>) -> Frame {
        Frame { before: None, after: Some(format!("-> {result}")) }
    }

    fn reference(&self, _result: &str, _constructor: Option<&str>) -> Option<String> {
        None
    }
}
