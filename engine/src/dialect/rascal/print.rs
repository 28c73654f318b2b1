//! Spells symbols as Rascal does. Levels do not show, since a name is one nonterminal.

use super::classes::complement;
use crate::char_class::CharClass;
use crate::dialect::language::Frame;
use crate::syntax::{Condition, Symbol};

/// As a name, each of these needs a backslash.
const RESERVED: &str = "alias all anno any append assert assoc bag bool bracket break case catch \
    continue data datetime default dynamic else extend fail false filter finally for if import in \
    insert int it join keyword layout lexical list loc lrel map mod module node notin num o one \
    private public rat real rel return set solve start str switch syntax tag test throw throws \
    true try tuple type value visit void while";

pub(super) fn name(name: &str) -> String {
    let needs_escape = name.contains('-') || RESERVED.split(' ').any(|word| word == name);
    if needs_escape { format!("\\{name}") } else { name.to_owned() }
}

pub(super) fn symbol(symbol: &Symbol) -> String {
    Printer::default().symbol(symbol)
}

pub(super) fn conditions(conditions: &[Condition]) -> Frame {
    Printer::default().conditions(conditions)
}

/// Whether it has a condition that binds less tightly than `?`, `*` and `+`.
pub(super) fn is_loose(symbol: &Symbol) -> bool {
    symbol.conditions().iter().any(|one| one.operand.is_some() || one.kind.is_prefix())
}

#[derive(Default)]
pub(super) struct Printer<'a> {
    /// Symbols that keep the spelling which the author gave them.
    pub spelled: Vec<(&'a Symbol, &'a str)>,
}

impl Printer<'_> {
    pub fn symbol(&self, symbol: &Symbol) -> String {
        if let Some((_, text)) = self.spelled.iter().find(|(known, _)| *known == symbol) {
            return (*text).to_owned();
        }
        match symbol.without_level() {
            Symbol::Sort { name, parameters } if parameters.is_empty() => name.clone(),
            Symbol::Sort { name, parameters } => {
                format!("{name}[{}]", self.joined(parameters, ", "))
            }
            Symbol::Literal(text) => quoted(text, '"'),
            Symbol::CaseInsensitive(text) => quoted(text, '\''),
            Symbol::Class(members) => class(members),
            Symbol::Start => "start".to_owned(),
            Symbol::FileStart => "input".to_owned(),
            Symbol::Sequence(members) => format!("({})", self.joined(members, " ")),
            Symbol::Alternative(members) => format!("({})", self.joined(members, " | ")),
            Symbol::Optional(inner) => format!("{}?", self.tight(inner)),
            Symbol::List { element, separator, may_be_empty } => {
                let operator = if *may_be_empty { '*' } else { '+' };
                match separator {
                    Some(mark) => {
                        format!("{{{} {}}}{operator}", self.symbol(element), self.symbol(mark))
                    }
                    None => format!("{}{operator}", self.tight(element)),
                }
            }
            Symbol::Conditional(inner, conditions) => {
                let (excepts, others): (Vec<_>, Vec<_>) =
                    conditions.iter().cloned().partition(Condition::is_except);
                let excepts: String = excepts.iter().map(|one| one.kind.operator()).collect();
                self.conditions(&others).around(&(self.symbol(inner) + &excepts))
            }
            other => other.to_string(),
        }
    }

    pub fn joined(&self, symbols: &[Symbol], separator: &str) -> String {
        symbols.iter().map(|symbol| self.symbol(symbol)).collect::<Vec<_>>().join(separator)
    }

    fn tight(&self, symbol: &Symbol) -> String {
        let text = self.symbol(symbol);
        if is_loose(symbol) { format!("({text})") } else { text }
    }

    fn conditions(&self, conditions: &[Condition]) -> Frame {
        let side = |is_prefix: bool| {
            let own = conditions.iter().filter(|one| one.kind.is_prefix() == is_prefix);
            let texts: Vec<_> = own.map(|condition| self.condition(condition)).collect();
            (!texts.is_empty()).then(|| texts.join(" "))
        };
        Frame { before: side(true), after: side(false) }
    }

    fn condition(&self, condition: &Condition) -> String {
        let operand = condition.operand.as_ref().map(|operand| match &operand.label {
            Some(label) => format!("{} {label}", self.symbol(&operand.symbol)),
            None => self.symbol(&operand.symbol),
        });
        condition.kind.around(operand.as_deref())
    }
}

fn quoted(text: &str, quote: char) -> String {
    let spell = |c| if c == ' ' { " ".to_owned() } else { character(c as u32, "\"'<>\\") };
    format!("{quote}{}{quote}", text.chars().map(spell).collect::<String>())
}

pub(super) fn class(class: &CharClass) -> String {
    if class.contains(None) {
        "<end>".to_owned()
    } else if class.contains(Some(char::MAX)) && !class.contains(Some('\0')) {
        format!("![{}]", members(&complement(class)))
    } else {
        format!("[{}]", members(class))
    }
}

/// What stands between the brackets of a class.
pub(super) fn members(class: &CharClass) -> String {
    let spell = |code| character(code, "\"'<>\\-[] ");
    let range = |&(low, high): &(u32, u32)| match high - low {
        0 => spell(low),
        1 => spell(low) + &spell(high),
        _ => format!("{}-{}", spell(low), spell(high)),
    };
    class.ranges().iter().map(range).collect()
}

fn character(code: u32, escaped: &str) -> String {
    match char::from_u32(code) {
        Some('\n') => r"\n".to_owned(),
        Some('\t') => r"\t".to_owned(),
        Some('\r') => r"\r".to_owned(),
        Some('\u{c}') => r"\f".to_owned(),
        Some('\u{8}') => r"\b".to_owned(),
        Some(c) if escaped.contains(c) => format!("\\{c}"),
        Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => c.to_string(),
        _ if code <= 0x7f => format!("\\a{code:02X}"),
        _ if code <= 0xffff => format!("\\u{code:04X}"),
        _ => format!("\\U{code:06X}"),
    }
}
