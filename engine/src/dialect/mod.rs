//! The languages that grammars are written in. Each reads, prints and edits its own notation
//! behind [`Language`]; nothing outside this folder asks which one it has.

mod abilities;
mod comments;
mod edit;
mod headers;
mod join;
mod language;
mod library;
mod patch;
mod rascal;
mod registry;
mod sdf;
mod sdf2;
mod sdf3;
mod strays;

pub(crate) use abilities::{Abilities, LayoutStyle, PriorityScope, TextRule};
pub(crate) use edit::{GrammarEdit, NewGroup, NewLevel, NewProduction};
pub use headers::SdfHeader;
pub(crate) use join::extend;
pub(crate) use language::{Frame, Language};
pub(crate) use patch::Patch;
pub use patch::{Change, Edit, TableRow};
pub use rascal::source_roots as rascal_source_roots;
pub use registry::Dialect;
