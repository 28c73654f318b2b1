//! What most languages do, as `customs.txt` has it.

use std::sync::LazyLock;

use strum::EnumCount;

use crate::grammar::{Grammar, ProductionId, Role};
use crate::syntax::Symbol;

/// The file says what each means.
#[derive(Clone, Copy, strum::EnumCount, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub(super) enum Custom {
    Keywords,
    ContextualKeywords,
    OptionalOperand,
    Levels,
    Disputed,
    Unchained,
    Tighter,
    RightAssociative,
    RightAssociativeConstructors,
    TightPrefixes,
    TypeTests,
    InfixNames,
    PrefixNames,
    Radixes,
    Selectors,
    Separators,
    StatementEnds,
    BlockOpeners,
    ForgottenMarks,
    ClosingMarks,
    CommonMarks,
    RarelyForgottenMarks,
}

/// By custom: the words of each of its lines.
static LINES: LazyLock<Vec<Vec<Vec<&str>>>> = LazyLock::new(|| {
    let mut all = vec![Vec::new(); Custom::COUNT];
    let lines = include_str!("customs.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (name, words) = line.split_once(':').expect("a line has a name");
        let custom: Custom = name.parse().expect("it is a custom");
        all[custom as usize].push(words.split_whitespace().collect());
    }
    all
});

impl Custom {
    fn lines(self) -> &'static [Vec<&'static str>] {
        &LINES[self as usize]
    }

    pub fn has(self, word: &str) -> bool {
        self.lines().iter().flatten().any(|own| own.eq_ignore_ascii_case(word))
    }

    pub fn has_character(self, character: char) -> bool {
        self.has(character.encode_utf8(&mut [0; 4]))
    }

    /// For a custom that has pairs: the word behind this one.
    pub fn name_of(self, operator: &str) -> Option<&'static str> {
        let mut pairs = self.lines().iter().flat_map(|line| line.chunks(2));
        pairs.find(|pair| pair[0] == operator).map(|pair| pair[1])
    }
}

pub(super) fn is_prefix_operator(text: &str) -> bool {
    Custom::PrefixNames.name_of(text).is_some()
}

fn level(operator: &str) -> Option<usize> {
    Custom::Levels.lines().iter().position(|level| level.contains(&operator))
}

fn operator(grammar: &Grammar, id: ProductionId) -> Option<String> {
    let symbols = |id| grammar.production(id).symbols().iter();
    let first_literal = |id| symbols(id).find_map(|&symbol| grammar.symbol(symbol).text());
    // As in `Exp Middle Exp`, where `Middle` is `"?" Exp ":"`.
    let literal_of_part = |&symbol| match grammar.productions_of(symbol) {
        &[only] if grammar.role(symbol) == Role::Phrase => first_literal(only),
        _ => None,
    };
    let text = first_literal(id).or_else(|| symbols(id).find_map(literal_of_part))?.to_lowercase();
    let has = |text| grammar.has_symbol(&Symbol::literal(text));
    let meaning = match text.as_str() {
        // Beside the other operators on bits, `^` is no power.
        "^" if has("&") && has("|") => "xor",
        // Where nothing else can say it, these are the logical operators, and `=` compares.
        "&" if !has("&&") && !has("and") => "and",
        "|" if !has("||") && !has("or") => "or",
        "=" if !has("==") && has("<") => "==",
        other => other,
    };
    Some(meaning.to_owned())
}

/// Whether most languages order the two as [`rank`] does. Otherwise that is only a leaning.
pub(super) fn agree_on_order(grammar: &Grammar, one: ProductionId, other: ProductionId) -> bool {
    let (Some(one), Some(other)) = (usual_name(grammar, one), usual_name(grammar, other)) else {
        return false;
    };
    let is_disputed = |line: &Vec<&str>| {
        let side = |name: &str| {
            let mut sides = line.split(|word| *word == "against");
            sides.position(|side| side.contains(&name))
        };
        side(&one).zip(side(&other)).is_some_and(|(one, other)| one != other)
    };
    !Custom::Disputed.lines().iter().any(is_disputed)
}

/// Whether most languages have this operator, and let it nest to one side.
pub(super) fn agree_on_side(grammar: &Grammar, id: ProductionId) -> bool {
    usual_name(grammar, id).is_some_and(|name| !Custom::Unchained.has(&name))
}

/// What `disputed` would call an operator. `None` for one that most languages do not have.
fn usual_name(grammar: &Grammar, id: ProductionId) -> Option<String> {
    rank(grammar, id)?;
    let name = operator(grammar, id).unwrap_or_default();
    let production = grammar.production(id);
    let is_word = name.starts_with(char::is_alphabetic) && level(&name).is_none();
    match production.recursive_edges()[..] {
        // Neither `e where …` nor `sqrt e`, but `if … then e`.
        [0] | [1] if is_word => None,
        [1] if name != "not" => Some("prefix".to_owned()),
        _ => Some(name),
    }
}

pub(super) fn is_right_associative(grammar: &Grammar, id: ProductionId) -> bool {
    let name = grammar.production(id).constructor().unwrap_or_default();
    Custom::RightAssociativeConstructors.has(name)
        || operator(grammar, id).is_some_and(|operator| Custom::RightAssociative.has(&operator))
}

/// Where a production has its own sort.
#[derive(Clone, Copy)]
pub(super) enum Fixity {
    Infix,
    Postfix,
    /// Behind a literal.
    Prefix,
    /// Behind another sort, as in an assignment.
    BehindPhrase,
}

/// How tightly a production binds, if there is a custom for it. The greater binds more tightly.
pub(super) fn rank(grammar: &Grammar, id: ProductionId) -> Option<usize> {
    let production = grammar.production(id);
    let starts_with_literal =
        production.symbols().first().is_some_and(|&first| grammar.role(first) == Role::Literal);
    let fixity = match production.recursive_edges()[..] {
        [0] => Fixity::Postfix,
        [_] if starts_with_literal => Fixity::Prefix,
        [_] => Fixity::BehindPhrase,
        [_, _] => Fixity::Infix,
        _ => return None,
    };
    rank_of(fixity, operator(grammar, id).as_deref())
}

/// The same for a production whose first literal is `operator`.
pub(super) fn rank_of(fixity: Fixity, operator: Option<&str>) -> Option<usize> {
    use Fixity::{BehindPhrase, Infix, Postfix, Prefix};
    let listed = |operator: &str| {
        Some(2 * level(operator)? + 1 + usize::from(Custom::Tighter.has(operator)))
    };
    let prefix = 2 * Custom::Levels.lines().len() + 1;
    match (fixity, operator) {
        (Postfix, Some(word)) if Custom::TypeTests.has(word) => listed(word),
        (Postfix, _) | (Infix, None | Some(".")) => Some(prefix + 1),
        (Infix, Some(operator)) => listed(operator),
        (_, Some("not")) => listed("not"),
        (Prefix, Some(operator)) if Custom::TightPrefixes.has(operator) => Some(prefix),
        (BehindPhrase, Some(operator)) if listed(operator) == listed("=") => listed(operator),
        // As `let` and `if` do, it reaches as far to the right as it can.
        (_, Some(word)) if word.starts_with(char::is_alphabetic) || word == "\\" => Some(0),
        (Prefix | BehindPhrase, _) => None,
    }
}
