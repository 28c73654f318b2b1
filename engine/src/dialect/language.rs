//! What the engine needs from a grammar language.

use std::sync::Arc;

use super::Dialect;
use super::abilities::Abilities;
use super::edit::GrammarEdit;
use super::patch::Patch;
use crate::diagnostic::Result;
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::module::Module;
use crate::syntax::{Condition, Definition, Request, Symbol};

/// One grammar language.
pub(crate) trait Language: Sync {
    /// What it can say, and how its trees are shaped.
    fn abilities(&self) -> &'static Abilities;

    /// Whether a text without a file name may be written in it.
    fn resembles(&self, text: &str) -> bool;

    /// The notations of the modules that a grammar can import beside those in its own.
    fn also_imports(&self) -> &'static [Dialect] {
        &[]
    }

    /// Reads the modules of a file. There is at least one.
    fn read(&self, file: &Arc<SourceFile>, limits: &Limits) -> Result<Vec<Module>>;

    /// The length of the comment with which a text begins.
    fn comment_length(&self, text: &str) -> Option<usize>;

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

    /// Whether this attribute means something. Other attributes are kept, and have no effect.
    fn has_attribute(&self, name: &str) -> bool;

    /// The lines with which a module begins, up to its first section.
    fn module_heading(&self, name: &str) -> String;

    /// Spells a symbol as the author would.
    fn written_symbol(&self, symbol: &Symbol) -> String {
        match symbol {
            Symbol::Variable(inner) => format!("variable {}", inner.without_level()),
            _ => symbol.without_level().to_string(),
        }
    }

    /// The name of the symbol for a whole input of this sort, or of any start sort, if it has one.
    fn start_symbol(&self, _sort: Option<&str>) -> Option<String> {
        None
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
