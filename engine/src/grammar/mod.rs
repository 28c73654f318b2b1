//! The normal form: plain productions over character classes, and the declarations that filter them.

mod analysis;
mod bans;
mod characters;
mod constraints;
mod declaration;
pub(crate) mod delimited;
mod first;
pub(crate) mod layout;
mod limits;
mod look_back;
mod normal_form;
mod notation;
mod open_edges;
mod operators;
mod production;
pub(crate) mod repetition;
mod token_types;
mod variants;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::dialect::{Abilities, Dialect, GrammarEdit, Language, Patch};
use crate::id::{Interner, id_type};
use crate::input::Input;
use crate::source::SourceFile;
use crate::syntax::{self, Definition, Filter, Level, Operand, Rejects, Sentence, Symbol};

use constraints::Constraints;

pub(crate) use bans::{BanSetId, Bans, Edge};
pub use declaration::{Declaration, DeclarationId, DeclarationKind};
pub(crate) use declaration::{Meaning, Preference};
pub(crate) use first::propagate;
pub(crate) use look_back::LookBack;
pub use notation::{ItemText, Notation};

pub(crate) use production::Shape;
pub use production::{Item, Production, ProductionId, Rule};
pub(crate) use token_types::TokenTypes;

id_type! {
    /// Names a symbol of a [`Grammar`].
    pub SymbolId
}

/// What a symbol is to the grammar's author.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A character class: the only kind of terminal.
    Class,
    /// A literal.
    Literal,
    /// `LAYOUT` or `LAYOUT?`.
    Layout,
    /// A lexical symbol or a variable. The tree has its text, not its structure.
    Token,
    /// A context-free or kernel symbol.
    Phrase,
}

/// What the normalizer produces.
#[derive(Debug)]
pub(crate) struct NormalForm {
    pub symbols: Interner<Symbol>,
    pub productions: Vec<Production>,
    pub declarations: Vec<Declaration>,
    /// The names, strings and numbers in `ast` attributes.
    pub constants: Interner<String>,
    /// The arguments for the child after each dot, by `pass` attributes.
    pub passed: FxHashMap<Item, Vec<(String, Operand)>>,
    /// Of what has no effect here, each with its kind as a finding.
    pub warnings: Vec<(LintKind, Diagnostic)>,
    /// Of the symbols whose form does not tell it.
    pub roles: FxHashMap<SymbolId, Role>,
    /// An occurrence with conditions that is a whole production goes by the name of its sort.
    pub stand_ins: FxHashMap<SymbolId, SymbolId>,
    /// The `!name`s of a position, as they are written behind its symbol.
    pub excepts: FxHashMap<Item, String>,
    /// What the top module has between context-free symbols.
    pub layout: Option<SymbolId>,
    /// `<START> [\EOF] -> <Start>`
    pub top: ProductionId,
    pub starts: Starts,
    pub definition: Arc<Definition>,
}

/// Which symbols the input may be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Starts {
    Declared,
    Named(String),
    /// Every sort that is not lexical.
    EveryPhrase,
}

/// A grammar in normal form. Everything in it knows where it was written.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) form: Arc<NormalForm>,
    pub(crate) bans: Bans,
    symbols: Vec<SymbolFacts>,
    shapes: Vec<Shape>,
    constraints: Constraints,
    token_types: Option<TokenTypes>,
    preferences: Vec<Preference>,
    /// Sorted.
    switched_off: Vec<DeclarationId>,
    rejects: Rejects,
    has_reject_on_cycle: bool,
    has_preferences: bool,
    abilities: &'static Abilities,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
struct SymbolFacts {
    role: Role,
    productions: Vec<ProductionId>,
    restrictions: Vec<DeclarationId>,
    look_backs: Vec<DeclarationId>,
    nullable: bool,
    only_layout: bool,
    rank: Option<u32>,
}

impl Grammar {
    pub(crate) fn new(form: Arc<NormalForm>, mut switched_off: Vec<DeclarationId>) -> Self {
        switched_off.sort();
        let all =
            form.declarations.iter().enumerate().map(|(index, d)| (DeclarationId::new(index), d));
        let declarations: Vec<_> = all.filter(|(id, _)| !switched_off.contains(id)).collect();
        let mut symbols: Vec<_> = form.symbols.iter().map(SymbolFacts::new).collect();
        for (symbol, &role) in &form.roles {
            symbols[symbol.index()].role = role;
        }
        let language = form.definition.files[0].language();
        let mut preferences = vec![Preference::Neutral; form.productions.len()];
        let mut in_force: Vec<_> =
            form.productions.iter().map(|production| !production.is_reject).collect();
        let mut constraints = Constraints::default();
        for &(id, declaration) in &declarations {
            match declaration.meaning {
                Meaning::Layout(ref checks) => constraints.add(id, checks),
                Meaning::Restriction { symbol, .. } => {
                    symbols[symbol.index()].restrictions.push(id)
                }
                Meaning::LookBack(symbol, _) => symbols[symbol.index()].look_backs.push(id),
                Meaning::Reject(production) => in_force[production.index()] = true,
                Meaning::Preference(production, preference) => {
                    preferences[production.index()] = preference
                }
                _ => {}
            }
        }
        for (index, production) in
            form.productions.iter().enumerate().filter(|&(index, _)| in_force[index])
        {
            symbols[production.result.index()].productions.push(ProductionId::new(index));
        }
        let has_preferences =
            preferences.iter().any(|&preference| preference != Preference::Neutral);
        let shapes = form.productions.iter().map(Production::shape).collect();
        let mut grammar = Self {
            form: Arc::clone(&form),
            bans: Bans::default(),
            constraints,
            token_types: None,
            symbols,
            shapes,
            preferences,
            switched_off,
            rejects: form.definition.request.rejects,
            has_reject_on_cycle: false,
            has_preferences,
            abilities: language.abilities(),
            warnings: Vec::new(),
        };
        let nullable = grammar.derivable(|_| false);
        let outside_layout = grammar.reachable(|symbol| grammar.role(symbol) != Role::Layout);
        for (index, facts) in grammar.symbols.iter_mut().enumerate() {
            facts.nullable = nullable[index];
            facts.only_layout = !outside_layout[index];
        }
        (grammar.bans, grammar.warnings) = Bans::new(&grammar, &declarations);
        grammar.rank_rejectable_symbols();
        let scanner = declarations.iter().find(|(_, one)| matches!(one.meaning, Meaning::Scanner));
        grammar.token_types = scanner.map(|&(by, _)| TokenTypes::new(&grammar, by));
        grammar.warnings.extend(form.warnings.iter().map(|(_, warning)| warning.clone()));
        grammar
    }

    fn rank_rejectable_symbols(&mut self) {
        let order = self.span_order();
        let mut rejectable = Vec::new();
        let mut warnings = Vec::new();
        for id in self.symbols().flat_map(|symbol| self.productions_of(symbol)).copied() {
            let Production { is_reject: true, result, span, .. } = self.production(id) else {
                continue;
            };
            rejectable.push((order[result.index()], *result));
            if self.spanning_children(id).any(|child| order[child.index()] == order[result.index()])
            {
                let name = self.symbol_text(*result, Notation::Written);
                warnings.push(
                    Diagnostic::at(span, format!("this reject is on a cycle: it needs {name} to reject {name}")).note(
                        "such a reject has no meaning; it counts only where it is found before the link is released",
                    ),
                );
            }
        }
        rejectable.sort();
        rejectable.dedup();
        for (rank, (_, symbol)) in rejectable.into_iter().enumerate() {
            self.symbols[symbol.index()].rank = Some(rank as u32 + 1);
        }
        self.has_reject_on_cycle = !warnings.is_empty();
        self.warnings.extend(warnings);
    }

    /// The grammar as written, but for these declarations. All ids keep their meaning.
    pub fn without(&self, declarations: &[DeclarationId]) -> Self {
        Self { rejects: self.rejects, ..Self::new(Arc::clone(&self.form), declarations.to_vec()) }
    }

    /// What its reject productions rule out.
    pub fn rejects(&self) -> Rejects {
        self.rejects
    }

    pub(crate) fn with_rejects(&self, rejects: Rejects) -> Self {
        Self { rejects, ..self.clone() }
    }

    /// The declarations that [`Grammar::without`] took out.
    pub fn switched_off(&self) -> &[DeclarationId] {
        &self.switched_off
    }

    /// What is doubtful about the grammar, though it can be used.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The language of its top module.
    pub fn dialect(&self) -> Dialect {
        self.files()[0].dialect()
    }

    pub(crate) fn language(&self) -> &'static dyn Language {
        self.dialect().language()
    }

    /// The filters that were chosen for it.
    pub fn filters(&self) -> &[Filter] {
        &self.form.definition.request.filters
    }

    /// What its notation can say.
    pub(crate) fn abilities(&self) -> &'static Abilities {
        self.abilities
    }

    /// Whether two derivations of one token, or of one stretch of layout, count as two trees.
    pub fn counts_inside_tokens(&self) -> bool {
        self.abilities.trees.counts_inside_tokens
    }

    /// The condition that a declaration comes from.
    pub(crate) fn condition_of(&self, declaration: DeclarationId) -> Option<&syntax::Condition> {
        let span = self.declaration(declaration).span();
        let mut all = self.form.definition.conditions().into_iter().map(|(_, one)| one);
        all.find(|condition| condition.span == *span)
    }

    /// The declarations that are not switched off.
    pub(crate) fn in_force(&self) -> impl Iterator<Item = (DeclarationId, &Declaration)> {
        self.declarations().filter(|(id, _)| !self.switched_off.contains(id))
    }

    /// The files that it was read from, the first one first.
    pub fn files(&self) -> &[Arc<SourceFile>] {
        &self.form.definition.files
    }

    /// All productions of the normal form.
    pub fn productions(&self) -> impl ExactSizeIterator<Item = (ProductionId, &Production)> {
        self.form
            .productions
            .iter()
            .enumerate()
            .map(|(index, production)| (ProductionId::new(index), production))
    }

    /// Looks up a production.
    pub fn production(&self, id: ProductionId) -> &Production {
        &self.form.productions[id.index()]
    }

    /// All declarations.
    pub fn declarations(&self) -> impl ExactSizeIterator<Item = (DeclarationId, &Declaration)> {
        self.form
            .declarations
            .iter()
            .enumerate()
            .map(|(index, declaration)| (DeclarationId::new(index), declaration))
    }

    /// Looks up a declaration.
    pub fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.form.declarations[id.index()]
    }

    /// The symbols that are spelled like this, in either notation.
    pub fn symbols_named(&self, name: &str) -> Vec<SymbolId> {
        let is_named = |&symbol: &SymbolId| {
            [Notation::Written, Notation::Normal]
                .iter()
                .any(|&n| self.symbol_text(symbol, n) == name)
        };
        self.symbols().filter(is_named).collect()
    }

    /// What a symbol is to the author.
    pub fn role(&self, symbol: SymbolId) -> Role {
        self.symbols[symbol.index()].role
    }

    /// Whether a symbol is layout or occurs only inside it, as the parts of a comment do.
    pub fn is_layout(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol.index()].only_layout
    }

    /// For a symbol with reject productions: its place, from 1, in the order in which links are released.
    pub fn rank(&self, symbol: SymbolId) -> Option<u32> {
        self.symbols[symbol.index()].rank
    }

    pub(crate) fn shape(&self, production: ProductionId) -> Shape {
        self.shapes[production.index()]
    }

    pub(crate) fn has_preferences(&self) -> bool {
        self.has_preferences
    }

    pub(crate) fn has_reject_on_cycle(&self) -> bool {
        self.has_reject_on_cycle
    }

    /// The productions of a symbol that are no rejects.
    pub(crate) fn definitions(
        &self,
        symbol: SymbolId,
    ) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.productions_of(symbol)
            .iter()
            .map(|&id| (id, self.production(id)))
            .filter(|(_, one)| !one.is_reject)
    }

    /// The productions as the modules have them, before normalization.
    pub(crate) fn written_productions(&self) -> impl Iterator<Item = (Level, &syntax::Production)> {
        self.form.definition.sentences.iter().flat_map(Sentence::productions)
    }

    /// How the author wrote a production, if it is written. It may stand only in a priority.
    pub(crate) fn written(&self, id: ProductionId) -> Option<&syntax::Production> {
        let production = self.production(id);
        if production.rule != Rule::Written {
            return None;
        }
        if self.abilities.lists_alternatives {
            let mut definitions = self.form.definition.sort_definitions();
            let definition = definitions.find(|one| one.span.contains(&production.span))?;
            return definition.productions().find(|written| written.span == production.span);
        }
        let groups = self.form.definition.priorities().flat_map(|(_, chain)| &chain.groups);
        let in_syntax = self.written_productions().map(|(_, written)| written);
        let mut all = in_syntax.chain(groups.flat_map(|group| &group.productions));
        // Instances of a module, and the rejects of `keyword`, share one place.
        let is_same = |mention: &syntax::Mention, symbol: SymbolId| {
            mention.symbol.without_level() == self.symbol(symbol).without_level()
        };
        all.find(|written| {
            written.span == production.span
                && (is_same(&written.result, production.result)
                    || self.symbol(production.result).is_segment())
                && written.symbols.iter().enumerate().all(|(index, mention)| {
                    let symbol = production.symbols.get(production.position_of_written(index));
                    symbol.is_some_and(|&symbol| is_same(mention, symbol))
                })
        })
    }

    /// Writes an edit as text.
    pub(crate) fn patch(&self, edit: GrammarEdit) -> Option<Patch> {
        self.form.definition.patch(&edit)
    }

    /// A sort that the grammar does not have: `name`, or else that with a number.
    pub(crate) fn new_sort(&self, name: &str) -> Symbol {
        let is_taken =
            |name: &String| self.symbols().any(|id| self.symbol(id).name() == Some(name));
        let numbered = (2..).map(|number| format!("{name}{number}"));
        let mut names = std::iter::once(name.to_owned()).chain(numbered);
        Symbol::sort(&names.find(|name| !is_taken(name)).expect("the numbers do not end"))
    }

    pub(crate) fn has_symbol(&self, symbol: &Symbol) -> bool {
        self.form.symbols.contains(symbol)
    }

    pub(crate) fn symbol_id(&self, symbol: &Symbol) -> Option<SymbolId> {
        self.form.symbols.get_index_of(symbol).map(SymbolId::new)
    }

    /// The characters of a class, or of a literal that has only its own production.
    pub(crate) fn terminal(
        &self,
        symbol: SymbolId,
    ) -> Option<impl ExactSizeIterator<Item = &CharClass>> {
        let classes = match (self.role(symbol), self.productions_of(symbol)) {
            (Role::Class, _) => None,
            (Role::Literal, &[only]) if self.production(only).rule == Rule::Literal => {
                Some(self.production(only).symbols())
            }
            _ => return None,
        };
        let class = move |at: usize| {
            self.class(classes.map_or(symbol, |classes| classes[at]))
                .expect("a literal is made of classes")
        };
        Some((0..classes.map_or(1, <[_]>::len)).map(class))
    }

    /// The layout between context-free symbols, if the grammar has any and it may be empty.
    pub fn optional_layout(&self) -> Option<SymbolId> {
        self.form.layout.filter(|&layout| self.is_nullable(layout))
    }

    pub(crate) fn top(&self) -> ProductionId {
        self.form.top
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbol_count()).map(SymbolId::new)
    }

    pub(crate) fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.form.symbols[id.index()]
    }

    pub(crate) fn class(&self, symbol: SymbolId) -> Option<&CharClass> {
        match self.symbol(symbol) {
            Symbol::Class(class) => Some(class),
            _ => None,
        }
    }

    pub(crate) fn productions_of(&self, symbol: SymbolId) -> &[ProductionId] {
        &self.symbols[symbol.index()].productions
    }

    pub(crate) fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol.index()].nullable
    }

    pub(crate) fn preference(&self, production: ProductionId) -> Preference {
        self.preferences[production.index()]
    }

    /// Whether an item has only its left operand, so that nothing says yet that its operator will come.
    pub(crate) fn is_mere_operand(&self, item: Item) -> bool {
        let production = self.production(item.production);
        production.rule == Rule::Written
            && self.open_edge(item.production, Edge::Left).is_some()
            && (1..item.dot()).all(|position| production.is_inserted_layout(position))
    }

    /// The symbol after the dot.
    pub(crate) fn next_symbol(&self, item: Item) -> Option<SymbolId> {
        self.production(item.production).symbols.get(item.dot()).copied()
    }

    /// Each sequence of classes that may not follow a symbol.
    pub(crate) fn lookaheads(
        &self,
        symbol: SymbolId,
    ) -> impl Iterator<Item = (DeclarationId, &[CharClass])> {
        self.symbols[symbol.index()].restrictions.iter().flat_map(move |&id| {
            let Meaning::Restriction { lookaheads, .. } = &self.declaration(id).meaning else {
                unreachable!()
            };
            lookaheads.iter().map(move |classes| (id, classes.as_slice()))
        })
    }

    /// The restriction, if any, that forbids `symbol` to end just before `rest`.
    pub(crate) fn restriction_before(
        &self,
        symbol: SymbolId,
        rest: &[char],
    ) -> Option<DeclarationId> {
        self.matching_restriction(symbol, |distance| rest.get(distance).copied())
    }

    /// The same before the rest of `input` from `offset` on.
    pub(crate) fn restriction_at(
        &self,
        symbol: SymbolId,
        input: &Input,
        offset: usize,
    ) -> Option<DeclarationId> {
        self.matching_restriction(symbol, |distance| input.get(offset + distance))
    }

    fn matching_restriction(
        &self,
        symbol: SymbolId,
        ahead: impl Fn(usize) -> Option<char>,
    ) -> Option<DeclarationId> {
        let matches =
            |classes: &[CharClass]| (0..classes.len()).all(|at| classes[at].contains(ahead(at)));
        self.lookaheads(symbol).find(|(_, classes)| matches(classes)).map(|(id, _)| id)
    }
}

impl SymbolFacts {
    fn new(symbol: &Symbol) -> Self {
        let role = match (symbol, symbol.without_level()) {
            (Symbol::Class(_), _) => Role::Class,
            (Symbol::Literal(_) | Symbol::CaseInsensitive(_), _) => Role::Literal,
            (_, Symbol::Layout) => Role::Layout,
            (_, Symbol::Optional(inner)) if *inner.without_level() == Symbol::Layout => {
                Role::Layout
            }
            (Symbol::Lexical(_) | Symbol::Variable(_), _) => Role::Token,
            (Symbol::List { element, .. }, _) if matches!(**element, Symbol::Class(_)) => {
                Role::Token
            }
            _ => Role::Phrase,
        };
        Self {
            role,
            productions: Vec::new(),
            restrictions: Vec::new(),
            look_backs: Vec::new(),
            nullable: false,
            only_layout: false,
            rank: None,
        }
    }
}
