//! Edits as values. Only a [`Language`](super::Language) turns one into text.

use super::patch::Patch;
use crate::char_class::CharClass;
use crate::source::Span;
use crate::syntax::{
    Alternative, Associativity, Condition, Definition, Group, Level, Mention, ModuleHeader,
    Priority, Production, Restriction, SortDefinition, SortKind, Symbol,
};

/// Each sequence of classes that may not follow a symbol.
pub(crate) type Lookaheads = Vec<Vec<CharClass>>;

/// One change to a grammar as it was written. An `index` counts symbols or groups from 0.
pub(crate) enum GrammarEdit<'a> {
    ReplaceSymbol {
        production: &'a Production,
        index: usize,
        symbol: Symbol,
    },
    InsertSymbol {
        production: &'a Production,
        index: usize,
        symbol: Symbol,
    },
    RemoveSymbol {
        production: &'a Production,
        index: usize,
    },
    /// Cuts the text of a template into more literals, at these bytes of its file.
    CutText {
        text: &'a Span,
        cuts: &'a [usize],
    },
    /// Writes a word of a template as a quoted literal, which is no keyword.
    QuoteText {
        production: &'a Production,
        index: usize,
    },
    /// Adds a production after `near`, in its style.
    AddProduction {
        new: NewProduction,
        near: &'a Production,
    },
    RemoveProduction(&'a Production),
    AddAttribute {
        production: &'a Production,
        name: &'a str,
    },
    RemoveAttribute {
        production: &'a Production,
        attribute: &'a Span,
    },
    /// Replaces the keyword of an attribute, a group or a relation.
    SetAssociativity {
        keyword: &'a Span,
        associativity: Associativity,
    },
    AddRestriction {
        level: Level,
        symbol: Symbol,
        lookaheads: Lookaheads,
        near: &'a Span,
    },
    ExtendRestriction {
        restriction: &'a Restriction,
        symbol: Symbol,
    },
    /// Takes one symbol out of a restriction, which goes with its last symbol.
    RemoveRestricted {
        restriction: &'a Restriction,
        index: usize,
    },
    SetLookaheads {
        restriction: &'a Restriction,
        lookaheads: Lookaheads,
    },
    /// One lexical restriction on several literals.
    RestrictAll {
        symbols: Vec<Symbol>,
        class: CharClass,
        near: &'a Span,
    },
    /// Restricts every keyword in the templates of the module of `near`.
    RestrictKeywords {
        class: CharClass,
        near: &'a Span,
    },
    /// Rejects those keywords as `sort`.
    RejectKeywords {
        sort: Symbol,
        near: &'a Span,
    },
    /// Starts a chain. Without `lower` it is one group.
    AddPriority {
        level: Level,
        higher: NewGroup<'a>,
        positions: Option<Vec<usize>>,
        transitive: bool,
        lower: Vec<&'a Production>,
    },
    /// Ranks all operators of a sort, the highest first, in place of the chains that it makes needless.
    SetTable {
        levels: &'a [NewLevel<'a>],
        needless: &'a [&'a Priority],
    },
    /// Gives a production a level of its own, above the group at `index`.
    InsertLevel {
        chain: &'a Priority,
        index: usize,
        member: &'a Production,
        positions: Option<Vec<usize>>,
    },
    /// The associativity is for a group that had one member, and so none.
    JoinGroup {
        group: &'a Group,
        member: &'a Production,
        associativity: Option<Associativity>,
    },
    ReplaceMember {
        old: &'a Span,
        member: &'a Production,
    },
    RemoveMember {
        chain: &'a Priority,
        index: usize,
        member: &'a Span,
    },
    SetGroupAssociativity {
        group: &'a Group,
        associativity: Option<Associativity>,
    },
    /// Limits a `>` to some positions, or lifts the limit.
    SetPositions {
        operator: &'a Span,
        positions: Option<Vec<usize>>,
        transitive: bool,
    },
    /// Ends a chain at this operator and starts another, which leaves all productions in the grammar.
    Unlink(&'a Span),
    AddImport {
        into: &'a ModuleHeader,
        name: &'a str,
    },
    AddStart {
        after: &'a Span,
        sort: &'a str,
    },
    AddCondition {
        symbol: &'a Span,
        condition: Condition,
    },
    RemoveCondition(&'a Condition),
    /// Gives the last operand of a production excepts, and puts `end` behind it.
    Close {
        operand: &'a Mention,
        excepts: Vec<Condition>,
        end: Symbol,
    },
    SetOperand {
        condition: &'a Condition,
        operand: Symbol,
    },
    /// Puts `\ words` on the whole of a production.
    Reserve {
        production: &'a Production,
        words: &'a Symbol,
    },
    /// Makes a condition on the last symbol one on the whole production.
    ExtendCondition {
        production: &'a Production,
        condition: &'a Condition,
    },
    AddKeywords {
        name: &'a str,
        words: Vec<Symbol>,
        after: &'a Span,
    },
    /// Defines a layout that stands only where it is named.
    AddManualLayout {
        sort: &'a Symbol,
        symbol: Symbol,
        lookaheads: Lookaheads,
        after: &'a Span,
    },
    SetSortKind {
        definition: &'a SortDefinition,
        kind: SortKind,
    },
    /// Puts the alternatives up to `index` above the others of their level.
    SplitLevel {
        definition: &'a SortDefinition,
        index: usize,
    },
    /// Undoes that.
    MergeLevels {
        definition: &'a SortDefinition,
        index: usize,
    },
    /// The members are neighbours.
    GroupAlternatives {
        members: &'a [Alternative],
        associativity: Associativity,
    },
    /// Gives an alternative a level of its own, behind a later one.
    MoveBelow {
        definition: &'a SortDefinition,
        index: usize,
        below: usize,
    },
    /// Relates two productions in a new definition. Without an associativity, the first is the higher.
    RankByName {
        first: &'a Production,
        second: &'a Production,
        associativity: Option<Associativity>,
    },
}

/// A production that is not written yet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NewProduction {
    pub level: Level,
    pub symbols: Vec<Symbol>,
    pub result: Symbol,
    pub constructor: Option<String>,
    pub attribute: Option<&'static str>,
}

/// A group of a priority that is not written yet.
pub(crate) struct NewGroup<'a> {
    pub members: Vec<&'a Production>,
    pub associativity: Option<Associativity>,
}

/// A level of a table that is not written yet.
pub(crate) struct NewLevel<'a> {
    pub group: NewGroup<'a>,
    /// Where it bans the lower levels, if not everywhere.
    pub positions: Option<Vec<usize>>,
    /// The members that lack an associativity of their own, and should have that of the group.
    pub unmarked: Vec<&'a Production>,
}

impl NewProduction {
    pub fn new(level: Level, symbols: Vec<Symbol>, result: Symbol) -> Self {
        Self { level, symbols, result, constructor: None, attribute: None }
    }
}

impl GrammarEdit<'_> {
    /// A place in the file that it changes.
    fn anchor(&self) -> &Span {
        match self {
            Self::ReplaceSymbol { production, .. }
            | Self::InsertSymbol { production, .. }
            | Self::RemoveSymbol { production, .. }
            | Self::QuoteText { production, .. }
            | Self::AddProduction { near: production, .. }
            | Self::RemoveProduction(production)
            | Self::AddAttribute { production, .. }
            | Self::Reserve { production, .. }
            | Self::ExtendCondition { production, .. }
            | Self::RankByName { first: production, .. }
            | Self::RemoveAttribute { production, .. } => &production.span,
            Self::ExtendRestriction { restriction, .. }
            | Self::RemoveRestricted { restriction, .. }
            | Self::SetLookaheads { restriction, .. } => &restriction.span,
            Self::AddPriority { higher, .. } => &higher.members[0].span,
            Self::SetTable { needless: [chain, ..], .. } => &chain.groups[0].span,
            Self::SetTable { levels, .. } => &levels[0].group.members[0].span,
            Self::InsertLevel { chain, .. } => &chain.groups[0].span,
            Self::JoinGroup { group, .. } | Self::SetGroupAssociativity { group, .. } => {
                &group.span
            }
            Self::AddImport { into, .. } => &into.span,
            Self::Close { operand, .. } => &operand.span,
            Self::RemoveCondition(condition) | Self::SetOperand { condition, .. } => {
                &condition.span
            }
            Self::SetSortKind { definition, .. }
            | Self::SplitLevel { definition, .. }
            | Self::MergeLevels { definition, .. }
            | Self::MoveBelow { definition, .. } => &definition.span,
            Self::GroupAlternatives { members, .. } => members[0].span(),
            Self::CutText { text: span, .. }
            | Self::SetAssociativity { keyword: span, .. }
            | Self::AddRestriction { near: span, .. }
            | Self::RestrictAll { near: span, .. }
            | Self::RestrictKeywords { near: span, .. }
            | Self::RejectKeywords { near: span, .. }
            | Self::ReplaceMember { old: span, .. }
            | Self::RemoveMember { member: span, .. }
            | Self::SetPositions { operator: span, .. }
            | Self::Unlink(span)
            | Self::AddCondition { symbol: span, .. }
            | Self::AddKeywords { after: span, .. }
            | Self::AddManualLayout { after: span, .. }
            | Self::AddStart { after: span, .. } => span,
        }
    }
}

impl Definition {
    /// Writes an edit in the language of the file that it changes. `None` if that cannot say it there.
    /// No comment is lost.
    pub fn patch(&self, edit: &GrammarEdit) -> Option<Patch> {
        let file = edit.anchor().file();
        let mut patch = file.language().write(self, file, edit)?;
        let mut new_text: String = patch.edits.iter().map(|edit| edit.text.as_str()).collect();
        patch.edits.iter_mut().for_each(|edit| self.keep_comments(edit, &mut new_text));
        Some(patch)
    }
}
