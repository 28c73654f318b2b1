//! What a notation can say, and how its trees are shaped. Code outside this folder asks for the
//! one ability that it needs, and never which notation it has.

#[derive(Debug)]
pub(crate) struct Abilities {
    /// A sort is defined by listing its alternatives, under a keyword for its kind, and a name is
    /// one nonterminal. Otherwise productions stand in sections, and a name has one for each level.
    pub lists_alternatives: bool,
    pub layout: LayoutStyle,
    /// Follow restrictions that hold for a symbol wherever it stands.
    pub restrictions: bool,
    /// Productions that reject their phrases.
    pub rejects: bool,
    /// Conditions on one occurrence of a symbol.
    pub conditions: bool,
    pub priorities: PriorityScope,
    /// Whether a preference counts below unmarked injections, and not only at the top of a reading.
    pub prefers_through_injections: bool,
    /// Whether `non-assoc` and `non-nested` leave a tree and make it an error, instead of removing it.
    pub reports_forbidden_nesting: bool,
    pub trees: TreeShape,
}

/// How a grammar says what may stand between tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LayoutStyle {
    /// By productions for the one symbol `LAYOUT`.
    Symbol,
    /// By a `layout` definition of any sort.
    Sort,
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

/// What becomes of a parse tree in the abstract one.
#[derive(Debug)]
pub(crate) struct TreeShape {
    /// Whether two derivations of one token, or of one stretch of layout, are two trees.
    pub counts_inside_tokens: bool,
    pub text: TextRule,
    /// Whether a single character is a text, and not its code point.
    pub characters_are_text: bool,
    /// Whether a list drops a separator of any kind, and not only a literal.
    pub drops_separators: bool,
    /// Whether an optional literal that is present gives `Some()`, and not `None`.
    pub shows_optional_literals: bool,
}

/// Which productions give their text, and not their children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextRule {
    /// Those that are written as lexical.
    Lexical,
    /// Those that have nothing but character classes.
    OnlyClasses,
}
