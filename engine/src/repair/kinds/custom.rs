//! What most languages do. It decides only where the grammar itself gives no clue.

use crate::grammar::{Grammar, ProductionId, Role};
use crate::syntax::Symbol;

const KEYWORDS: &str = "\
    abstract and array as assert async await begin boolean break case catch class const continue \
    def default defer delete do elif else elseif elsif end enum except export extends extern \
    false final finally for foreach from fun function goto if implements import imports in \
    include inline instanceof interface lambda let loop match module mutable namespace native \
    new nil not null of or override package permits private procedure protected public raise \
    record repeat require return sealed select sizeof static struct super switch then this throw \
    throws to trait true try type typedef typeof union unless until using val var virtual void \
    volatile when where while with yield";

/// The infix operators, those that bind least first.
const LEVELS: [&str; 14] = [
    ", ;",
    "= := += -= *= /= %= &= |= ^= <<= >>= >>>= <- -> =>",
    "? if",
    "|| or \\/ ??",
    "&& and /\\",
    "not",
    "|",
    "xor",
    "&",
    "== != <> === !==",
    "< <= > >= in instanceof is << >> >>> :: ++",
    "+ -",
    "* / % div mod",
    "^ **",
];
const OPERATOR_NAMES: &str = "+ add, - sub, * mul, / div, % mod, ** pow, && and, || or, == eq, \
    != neq, < lt, <= leq, > gt, >= geq, << shl, >> shr";
const RIGHT_ASSOCIATIVE: &str = "= := += -= *= /= <- -> => ? :: ^ ** ;";

pub(super) fn is_keyword(word: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Whether what follows this keyword can be left out, as the value of a `return` can.
pub(super) fn has_optional_operand(keyword: &str) -> bool {
    ["return", "yield", "break", "continue", "exit"].contains(&keyword.to_lowercase().as_str())
}

pub(super) fn is_prefix_operator(text: &str) -> bool {
    name_of_prefix(text).is_some()
}

pub(super) fn name_of_prefix(operator: &str) -> Option<&'static str> {
    match operator {
        "-" => Some("neg"),
        "!" | "not" => Some("not"),
        "~" => Some("complement"),
        _ => None,
    }
}

/// The constructor that an operator mostly has.
pub(super) fn name_of(operator: &str) -> Option<&'static str> {
    let mut names = OPERATOR_NAMES.split(", ").filter_map(|pair| pair.split_once(' '));
    names.find(|(known, _)| *known == operator).map(|(_, name)| name)
}

pub(super) fn is_punctuation(text: &str) -> bool {
    let mut operators = LEVELS
        .iter()
        .chain(&["( ) [ ] { } : . .. ... ! ~ @ # ++ --"])
        .flat_map(|level| level.split(' '));
    operators.any(|known| known == text)
}

/// How many levels lie between two infix operators, if both are known.
pub(super) fn levels_apart(one: &str, other: &str) -> Option<usize> {
    Some(level(one)?.abs_diff(level(other)?))
}

fn level(operator: &str) -> Option<usize> {
    LEVELS.iter().position(|level| level.split(' ').any(|known| known == operator))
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
    // Beside the other operators on bits, `^` is no power.
    let has_bits = ["&", "|"].iter().all(|text| grammar.has_symbol(&Symbol::literal(text)));
    Some(if text == "^" && has_bits { "xor".to_owned() } else { text })
}

pub(super) fn is_right_associative(grammar: &Grammar, id: ProductionId) -> bool {
    // A list is built from its end.
    let name = grammar.production(id).constructor().unwrap_or_default().to_lowercase();
    ["cons", "conc", "seq"].contains(&name.as_str())
        || operator(grammar, id)
            .is_some_and(|operator| RIGHT_ASSOCIATIVE.split(' ').any(|known| known == operator))
}

/// How tightly a production binds, if there is a custom for it. The greater binds more tightly.
pub(super) fn rank(grammar: &Grammar, id: ProductionId) -> Option<usize> {
    let listed = |operator: &str| {
        let is_shift = ["<<", ">>", ">>>", "::", "++"].contains(&operator);
        Some(2 * level(operator)? + 1 + usize::from(is_shift))
    };
    let prefix = 2 * LEVELS.len() + 1;
    let production = grammar.production(id);
    let starts_with_literal =
        production.symbols().first().is_some_and(|&first| grammar.role(first) == Role::Literal);
    match (&production.recursive_edges()[..], operator(grammar, id).as_deref()) {
        ([0], Some(word @ ("instanceof" | "is"))) => listed(word),
        ([0], _) | ([_, _], None | Some(".")) => Some(prefix + 1),
        ([_], Some("not")) => listed("not"),
        ([_], Some("-" | "+" | "!" | "~" | "*" | "&" | "++" | "--" | "("))
            if starts_with_literal =>
        {
            Some(prefix)
        }
        ([_], Some(operator)) if !starts_with_literal && listed(operator) == listed("=") => {
            listed(operator)
        }
        // As `let` and `if` do, it reaches as far to the right as it can.
        ([_], Some(word)) if word.starts_with(char::is_alphabetic) || word == "\\" => Some(0),
        ([_], _) => None,
        (_, operator) => listed(operator?),
    }
}
