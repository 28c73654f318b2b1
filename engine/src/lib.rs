//! A scannerless generalized LR (SGLR) parser for SDF and Rascal grammars that can be paused and rewound.
//!
//! ```
//! let grammar = "module sum  context-free start-symbols E  lexical syntax N = [0-9]+
//!                context-free syntax  E = N  E.Add = <<E>+<E>> {left}";
//! let tree = sglr_engine::parse(grammar, "1+23")?;
//! assert_eq!(tree.root().constructor(), Some("Add"));
//! assert!(tree.root().children().map(|child| child.text()).eq(["1", "23"]));
//! # Ok::<(), sglr_engine::ParseError>(())
//! ```
//!
//! The parts behind that can be used one by one. This [`Parser`] could also be run a step at a time:
//!
//! ```
//! use std::sync::Arc;
//! use sglr_engine::{Input, Loader, Outcome, Parser, Table};
//!
//! let grammar = Loader::from_text(
//!     "sum.sdf",
//!     r#"module sum exports sorts E context-free syntax  "a" -> E  E "+" E -> E"#,
//! )
//! .load()?;
//! let mut parser = Parser::new(Table::new(grammar)?, Arc::new(Input::new("a+a+a")));
//! let Outcome::Accepted(root) = parser.run() else { panic!("it is a sum") };
//! assert_eq!(parser.forest().count(root).to_string(), "2");
//! # Ok::<(), sglr_engine::Diagnostic>(())
//! ```
//!
//! The words are those of Visser's report *Scannerless Generalized-LR Parsing* (1997):
//!
//! - A **symbol** is a character class, a literal, a **sort** (a name), or an operator over symbols.
//! - A **production** `symbols -> result` is written with its result last.
//! - A **declaration** removes trees: a follow restriction, a reject, a priority or a preference.
//! - A **stack** is a node of the graph-structured stack, and a **link** joins it to the stack below.
//! - A forest **node** is one symbol over one span, and each way to build it is a **derivation**.
//!
//! Data flows from [`Loader`] through [`Grammar`], [`Table`] and [`Parser`] to [`Forest`].
//! Nothing here prints or knows about terminals.

#![warn(missing_docs)]

mod ambiguities;
mod arena;
mod batch;
mod budget;
mod char_class;
mod chart;
mod compare;
mod diagnose;
mod diagnostic;
mod dialect;
mod encoding;
mod forest;
mod generate;
mod grammar;
mod id;
mod input;
mod limits;
mod lint;
mod loader;
mod normalize;
mod observe;
mod parser;
mod repair;
mod source;
mod syntax;
mod table;
mod tree;

pub use ambiguities::{AmbiguitySearch, Coverage, SearchOutcome, Witness};
pub use batch::{BatchParser, Parsed, RejectDifference};
pub use budget::Budget;
pub use char_class::CharClass;
pub use chart::{
    Algorithm, CallEvent, CallStep, Chart, Deduction, Earley, EarleyItem, Effort, Forbidden,
    OpenCall, TopDown,
};
pub use compare::{
    Comparison, Depth, Detail, Difference, DifferenceKind, Differences, Example, Occurrence,
    Origin, OriginKind,
};
pub use diagnose::{
    Ambiguity, AmbiguityKind, Answer, Cause, Death, Mismatch, Part, Reading, Relief, SpacingFault,
};
pub use diagnostic::{Diagnostic, Remedy};
pub use dialect::{Change, Dialect, Edit, SdfHeader, TableRow, rascal_source_roots};
pub use encoding::{Encoding, pasted_character};
pub use forest::{
    Ast, Child, ConstantId, DerivationId, Filtering, Forest, NodeId, Phrase, Reason, Removal,
    Stage, Term, TermId, TermKind, TreeCount, Violation,
};
pub use generate::Generator;
pub use grammar::{
    Declaration, DeclarationId, DeclarationKind, Grammar, Item, ItemText, Notation, Production,
    ProductionId, Role, Rule, SymbolId,
};
pub use input::Input;
pub use limits::{Limit, Limits};
pub use lint::{Lint, Severity};
pub use loader::Loader;
pub use observe::{
    AmbiguityFate, Fate, Intervention, InterventionFinder, Interventions, LocalAmbiguity, Loss,
    OpenConstruct, Profile, TokenReading, Work, Workload,
};
pub use parser::{
    Effect, Event, Expected, Growth, Link, LinkId, LinkStatus, Outcome, Parser, Reduction, Refusal,
    Rejection, Stack, StackId, StackStatus, SyntaxError, Timeline, Token, TokenStream,
};
pub use repair::{
    Census, Evidence, Fix, InputEdit, InputFix, Inquiry, MissingPriority, PhraseTree, PriorityFix,
    Report, Trouble, TroubleKind, Troubles, Trust,
};
pub use source::{SourceFile, Span};
pub use syntax::{Filter, Pick, Rejects, Scanner};
pub use table::{Action, StateId, Statistics, Table, Withheld, WithheldAction};
pub use tree::{ParseError, SyntaxNode, SyntaxTree, parse};
