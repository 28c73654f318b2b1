//! Rascal's syntax definitions: `syntax Exp = left add: Exp "+" Exp;`.

mod classes;
mod cursor;
mod definitions;
mod join;
mod library;
mod modules;
mod print;
mod standard;
mod symbols;
mod tags;
mod write;

use std::sync::Arc;

use self::cursor::Cursor;
use super::abilities::{Abilities, LayoutStyle, PriorityScope, TextRule, TreeShape};
use super::comments::slash_comment_length;
use super::edit::GrammarEdit;
use super::language::{Frame, Language};
use super::patch::Patch;
use crate::diagnostic::Result;
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::Module;
use crate::syntax::{Condition, Definition, Request, Symbol};

pub use library::source_roots;

const ABILITIES: Abilities = Abilities {
    lists_alternatives: true,
    layout: LayoutStyle::Sort,
    restrictions: false,
    rejects: false,
    conditions: true,
    priorities: PriorityScope::OpenEdges,
    prefers_through_injections: false,
    reports_forbidden_nesting: false,
    trees: TreeShape {
        counts_inside_tokens: true,
        text: TextRule::Lexical,
        characters_are_text: true,
        drops_separators: true,
        shows_optional_literals: true,
    },
};

pub(super) struct Rascal;

impl Language for Rascal {
    fn abilities(&self) -> &'static Abilities {
        &ABILITIES
    }

    fn resembles(&self, text: &str) -> bool {
        text.split(['\n', '\r']).any(|line| {
            let mut words = line.trim_start().trim_start_matches("start ").split_whitespace();
            let kind = words.next().unwrap_or_default();
            ["syntax", "lexical", "keyword", "layout"].contains(&kind)
                && words.next().is_some_and(|sort| sort.starts_with(char::is_uppercase))
        })
    }

    fn comment_length(&self, text: &str) -> Option<usize> {
        slash_comment_length(text)
    }

    fn read(&self, file: &Arc<SourceFile>, limits: &Limits) -> Result<Vec<Module>> {
        Ok(vec![Cursor::new(file, limits).module()?])
    }

    fn join(&self, request: &Request) -> Result<Definition> {
        join::load(request)
    }

    fn module_name(&self, path: &str) -> String {
        path.replace('/', "::")
    }

    fn built_in_modules(&self) -> Vec<Arc<SourceFile>> {
        standard::all()
    }

    fn write(
        &self,
        definition: &Definition,
        file: &Arc<SourceFile>,
        edit: &GrammarEdit,
    ) -> Option<Patch> {
        write::Writer { definition, file }.write(edit)
    }

    fn has_attribute(&self, name: &str) -> bool {
        definitions::MODIFIERS.contains(&name)
    }

    fn module_heading(&self, name: &str) -> String {
        format!("module {name}")
    }

    fn written_symbol(&self, symbol: &Symbol) -> String {
        print::symbol(symbol)
    }

    fn normal_symbol(&self, symbol: &Symbol) -> String {
        print::symbol(symbol)
    }

    fn start_symbol(&self, sort: Option<&str>) -> Option<String> {
        Some(sort.map_or("start".to_owned(), |sort| format!("start[{sort}]")))
    }

    fn frame(&self, result: &str, constructor: Option<&str>) -> Frame {
        let label = constructor.map(|name| format!(" {}:", print::name(name))).unwrap_or_default();
        Frame { before: Some(format!("{result} ={label}")), after: None }
    }

    fn conditions(&self, conditions: &[Condition]) -> Frame {
        print::conditions(conditions)
    }

    fn reference(&self, _result: &str, constructor: Option<&str>) -> Option<String> {
        constructor.map(|name| format!(":{}", print::name(name)))
    }
}
