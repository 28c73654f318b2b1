//! What the engine needs from a grammar language.

use std::sync::Arc;

use super::edit::GrammarEdit;
use super::patch::Patch;
use super::rascal::Rascal;
use super::sdf2::Sdf2;
use super::sdf3::Sdf3;
use crate::diagnostic::Result;
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::Module;
use crate::syntax::{Condition, Definition, Dialect, Request, Symbol};

/// One grammar language.
pub(crate) trait Language: Sync {
    /// The extensions of the files that a grammar can import, its own first.
    fn extensions(&self) -> &'static [&'static str];

    /// Reads the modules of a file. There is at least one.
    fn read(&self, file: &Arc<SourceFile>, limits: &Limits) -> Result<Vec<Module>>;

    /// Reads the request's top module and all that it needs.
    fn join(&self, request: &Request) -> Result<Definition> {
        super::join::load(request)
    }

    /// The name of the module in the file with this path under a root, without its extension.
    fn module_name(&self, path: &str) -> String {
        path.to_owned()
    }

    /// The modules that can be imported without being in any folder.
    fn built_in_modules(&self) -> Vec<Arc<SourceFile>> {
        Vec::new()
    }

    /// Whether it defines a sort by listing its alternatives, with conditions on single occurrences.
    /// A name is then one nonterminal, and a layout is a sort like any other.
    fn has_conditions(&self) -> bool {
        false
    }

    /// Whether two derivations of one token, or of one stretch of layout, are two trees.
    fn counts_inside_tokens(&self) -> bool {
        false
    }

    /// Whether `non-assoc` and `non-nested` leave a tree and make it an error, instead of removing it.
    fn reports_forbidden_nesting(&self) -> bool {
        false
    }

    /// Where its priorities ban a child.
    fn priority_scope(&self) -> PriorityScope;

    /// Whether this attribute means something. Other attributes are kept, and have no effect.
    fn has_attribute(&self, name: &str) -> bool;

    /// The lines with which a module begins, up to its first section.
    fn module_heading(&self, name: &str) -> String;

    /// Spells a symbol as the author would.
    fn written_symbol(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Variable(inner) => format!("variable {}", inner.split().1),
            _ => symbol.split().1.to_string(),
        }
    }

    /// What stands around a symbol that has these conditions.
    fn conditions(&self, _conditions: &[Condition]) -> Frame {
        Frame { before: None, after: None }
    }

    /// Spells a symbol together with its level.
    fn normal_symbol(&self, symbol: &Symbol) -> String;

    /// What stands around the symbols of a production.
    fn frame(&self, result: &str, constructor: Option<&str>) -> Frame;

    /// The name by which priorities refer to a production, unless they spell it out.
    fn reference(&self, result: &str, constructor: Option<&str>) -> Option<String>;

    /// Turns an edit of `file` into text, in the style of what stands around it.
    fn write(
        &self,
        definition: &Definition,
        file: &Arc<SourceFile>,
        edit: &GrammarEdit,
    ) -> Option<Patch>;
}

/// The words before and after the symbols of a production, such as `Exp.Add =` or `-> Exp`.
pub(crate) struct Frame {
    pub before: Option<String>,
    pub after: Option<String>,
}

impl Frame {
    pub fn around(self, symbols: &str) -> String {
        let symbols = (!symbols.is_empty()).then(|| symbols.to_owned());
        let words: Vec<_> = [self.before, symbols, self.after].into_iter().flatten().collect();
        words.join(" ")
    }
}

/// Where `p > q` bans `q` as a child of `p`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PriorityScope {
    /// At every position.
    Everywhere,
    /// Only where the text could also be read with `p` as a child of `q`.
    Conflicts,
    /// Only at an edge of `p` that has its own sort, and only if `q` has it at the facing edge.
    OpenEdges,
}

impl Dialect {
    pub(crate) fn join(request: &Request) -> Result<Definition> {
        Self::of(&request.path).language().join(request)
    }

    pub(crate) fn language(self) -> &'static dyn Language {
        match self {
            Self::Sdf2 => &Sdf2,
            Self::Sdf3 => &Sdf3,
            Self::Rascal => &Rascal,
        }
    }
}

impl SourceFile {
    pub(crate) fn language(&self) -> &'static dyn Language {
        Dialect::of(self.path()).language()
    }
}
