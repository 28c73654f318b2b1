//! What an inquiry finds.

use std::ops::Range;

use super::score::Features;
use crate::compare::Difference;
use crate::diagnose::{Cause, Relief};
use crate::dialect::{Change, Edit};
use crate::forest::TreeCount;
use crate::grammar::SymbolId;
use crate::input::Input;
use crate::lint::Lint;
use crate::observe::OpenConstruct;
use crate::parser::SyntaxError;

/// What an [`Inquiry`](super::Inquiry) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The number of trees, or why there is none.
    pub verdict: Result<TreeCount, SyntaxError>,
    /// The likeliest first.
    pub causes: Vec<Cause>,
    /// Edits of the grammar, the best first. Those that are [`Trust::Doubtful`] come last.
    pub fixes: Vec<Fix>,
    /// Edits of the input, the best first.
    pub input_fixes: Vec<InputFix>,
    /// What was open at the error, the innermost first.
    pub open: Vec<OpenConstruct>,
    /// If nothing repairs the input: the graver findings of [`Grammar::check`](crate::Grammar::check), which no trial has confirmed.
    pub hints: Vec<Lint>,
    /// How many fixes worked, but broke an example or were refused by the guard.
    pub vetoed: usize,
    /// All that was weighed, for the program that fits the weights. It may change in any release.
    #[doc(hidden)]
    pub hypotheses: Vec<Hypothesis>,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Hypothesis {
    /// Those of the grammar. Without any, the input is at fault.
    pub edits: Vec<Edit>,
    /// It is the same for all that give the input the same tree.
    pub tree: (u64, Option<usize>),
    pub features: Vec<(&'static str, f32)>,
}

/// Edits of the grammar that have been tried on the input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// What they do.
    pub changes: Vec<Change>,
    /// They do not overlap.
    pub edits: Vec<Edit>,
    /// How many trees the input then has.
    pub trees: TreeCount,
    /// The index of the cause that it is for.
    pub cause: usize,
    /// For an ambiguity: the index of the reading that stays.
    pub keeps: Option<usize>,
    /// For a failure: what the phrase in question then is.
    pub phrase: Option<PhraseTree>,
    /// How likely it is to be what the author meant.
    pub trust: Trust,
    /// What speaks for and against it.
    pub evidence: Evidence,
}

/// The top of the tree of one phrase. Its names are those of the edited grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PhraseTree {
    /// The phrase in the input.
    pub span: Range<usize>,
    /// Its sort.
    pub sort: String,
    /// That of its production.
    pub constructor: Option<String>,
    /// The symbol and the span of each child, but for literals, layout and what is empty.
    pub children: Vec<(String, Range<usize>)>,
}

/// How likely a fix is to be what the author meant. The least is the likeliest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Trust {
    /// The evidence points to it and to no other.
    Likely,
    /// It is one of up to three that give different trees, and its author must choose.
    Guess,
    /// It makes this input parse, and probably does harm.
    Doubtful,
}

impl Trust {
    /// `likely`, `guess` or `doubtful`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Likely => "likely",
            Self::Guess => "guess",
            Self::Doubtful => "doubtful",
        }
    }
}

/// What else a fix does. The texts are phrases that were generated around the edited productions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evidence {
    /// The loose ends of the grammar that it ties up, each as a clause.
    pub reasons: Vec<String>,
    /// How many examples do not come out as they should without it.
    pub failing_examples: usize,
    /// How many of those do with it.
    pub repaired_examples: usize,
    /// How many of the other examples keep their very trees.
    pub kept_examples: usize,
    /// How many still have one tree with the same phrases, but other nodes, such as a `Some(…)`.
    pub changed_examples: usize,
    /// All that the comparison of the grammars has found. Its inputs are numbered as the examples are.
    pub differences: Vec<Difference>,
    /// A text that parses only with it.
    pub also_parses: Option<String>,
    /// A text that parses only without it.
    pub no_longer_parses: Option<String>,
    /// A text that has one tree with it, and another without it.
    pub changes_tree: Option<String>,
    /// A text that is ambiguous only with it.
    pub makes_ambiguous: Option<String>,
    /// How many texts are ambiguous only without it.
    pub settles: usize,
    /// A text with the same operators that stays ambiguous.
    pub leaves_ambiguous: Option<String>,
}

/// Edits of the input that have been tried.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InputFix {
    /// In the order of the errors that they repair. They do not overlap.
    pub edits: Vec<InputEdit>,
    /// What becomes of the parse after all of them. An offset is one of the input as it is.
    pub relief: Relief,
}

/// Replaces some characters of the input.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct InputEdit {
    /// What goes. It is empty for an insertion.
    pub span: Range<usize>,
    /// What comes.
    pub text: String,
    /// The sort, if the text is only the shortest of many that would do.
    pub sort: Option<SymbolId>,
    /// Whether what goes is a reserved word that was used as a name.
    pub renames: bool,
}

impl Hypothesis {
    pub(super) fn of_input(features: &Features) -> Self {
        Self { edits: Vec::new(), tree: (0, None), features: features.named() }
    }
}

impl Report {
    pub(super) fn new(verdict: Result<TreeCount, SyntaxError>) -> Self {
        Self {
            verdict,
            causes: Vec::new(),
            fixes: Vec::new(),
            input_fixes: Vec::new(),
            open: Vec::new(),
            hints: Vec::new(),
            vetoed: 0,
            hypotheses: Vec::new(),
        }
    }

    /// Takes out the cause that blames the input, with its fixes.
    pub(super) fn acquit_the_input(&mut self) {
        self.input_fixes.clear();
        if let Some(index) = self.causes.iter().position(|one| matches!(one, Cause::Input { .. })) {
            self.causes.remove(index);
            self.fixes.iter_mut().filter(|fix| fix.cause > index).for_each(|fix| fix.cause -= 1);
        }
    }

    /// For an error that several inputs have. They will hardly all have made the same slip.
    pub(super) fn blame_the_grammar_first(&mut self) {
        if let [Cause::Input { .. }, _, ..] = self.causes[..] {
            self.causes.swap(0, 1);
            self.fixes.iter_mut().filter(|fix| fix.cause == 1).for_each(|fix| fix.cause = 0);
        }
    }
}

impl InputEdit {
    pub(super) fn new(span: Range<usize>, text: impl Into<String>) -> Self {
        Self { span, text: text.into(), sort: None, renames: false }
    }

    /// The input after these edits.
    pub fn apply(input: &Input, edits: &[InputEdit]) -> Input {
        let mut edits: Vec<_> = edits.iter().collect();
        edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
        let mut text = String::with_capacity(input.char_count());
        let mut copied = 0;
        for edit in edits {
            text += &input.text(copied..edit.span.start);
            text += &edit.text;
            copied = edit.span.end;
        }
        text += &input.text(copied..input.char_count());
        Input::new(&text)
    }
}
