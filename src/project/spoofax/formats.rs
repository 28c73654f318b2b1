//! Reads Spoofax's four kinds of configuration file, each into keys with values.

use std::path::Path;

use anyhow::{Result, anyhow};
use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

/// A property may refer to another, and so to itself.
const MOST_EXPANSIONS: usize = 32;

/// As in YAML 1.1, which Spoofax reads.
const NULL_WORDS: [&str; 5] = ["", "~", "null", "Null", "NULL"];
const FALSE_WORDS: [&str; 4] = ["false", "no", "n", "off"];

/// The words that end the imports of an ESV module.
const ESV_SECTIONS: [&str; 11] = [
    "analysis",
    "builders",
    "colorer",
    "completions",
    "folding",
    "language",
    "menus",
    "outliner",
    "refactorings",
    "references",
    "views",
];

/// Nested keys are joined by dots. A list is its key, repeated.
#[derive(Default)]
pub struct Entries(Vec<(String, String)>);

impl Entries {
    pub fn matching(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(key, _)| is_wanted(key)).map(|(_, value)| value.as_str())
    }

    pub fn all<'a>(&'a self, key: &str) -> impl Iterator<Item = &'a str> {
        self.matching(move |own| own == key)
    }

    pub fn first(&self, key: &str) -> Option<&str> {
        self.all(key).next()
    }

    pub fn is_false(&self, key: &str) -> bool {
        self.first(key).is_some_and(|value| FALSE_WORDS.contains(&&*value.to_lowercase()))
    }

    /// Puts the value of each known key in the place of `${key}`.
    pub fn expand(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for _ in 0..MOST_EXPANSIONS {
            let reference = |key: &str| format!("${{{key}}}");
            let used = self.0.iter().find(|(key, _)| text.contains(&reference(key)));
            let Some((key, value)) = used else { break };
            text = text.replacen(&reference(key), value, 1);
        }
        text
    }
}

/// Works on events, because Spoofax allows a key to be repeated and YAML's loaders do not.
/// A key whose value is null is left out.
pub fn yaml(text: &str, path: &Path) -> Result<Entries> {
    enum Open {
        /// With the key whose value comes next.
        Mapping(Option<String>),
        Sequence,
    }
    let mut parser = Parser::new_from_str(text);
    let mut entries = Entries::default();
    let mut open = Vec::new();
    let mut anchored = FxHashMap::default();
    loop {
        let (event, _) = parser.next_token().map_err(|error| {
            anyhow!("{}:{}: {}", path.display(), error.marker().line(), error.info())
        })?;
        match (event, open.last_mut()) {
            (Event::StreamEnd, _) => return Ok(entries),
            (Event::MappingStart(..), _) => open.push(Open::Mapping(None)),
            (Event::SequenceStart(..), _) => open.push(Open::Sequence),
            (Event::Scalar(key, ..), Some(Open::Mapping(pending @ None))) => *pending = Some(key),
            (event, _) => {
                let value = match event {
                    Event::Scalar(text, TScalarStyle::Plain, ..)
                        if NULL_WORDS.contains(&&*text) =>
                    {
                        None
                    }
                    Event::Scalar(text, _, anchor, _) => {
                        anchored.insert(anchor, text.clone());
                        Some(text)
                    }
                    Event::Alias(anchor) => anchored.get(&anchor).cloned(),
                    Event::MappingEnd | Event::SequenceEnd => {
                        open.pop();
                        None
                    }
                    _ => None,
                };
                if let Some(value) = value {
                    let keys = open.iter().filter_map(|one| match one {
                        Open::Mapping(key) => key.as_deref(),
                        Open::Sequence => None,
                    });
                    entries.0.push((keys.collect::<Vec<_>>().join("."), value));
                }
                // A value is complete, so a key comes next.
                if let Some(Open::Mapping(key)) = open.last_mut() {
                    *key = None;
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CfgToken<'a> {
    Word(&'a str),
    /// Without its quotes.
    String(&'a str),
    /// A brace, `=` or a line end.
    Mark(char),
}

fn cfg_tokens(text: &str) -> Vec<CfgToken<'_>> {
    let is_mark = |c: char| "{}=\n".contains(c);
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        if is_mark(first) {
            tokens.push(CfgToken::Mark(first));
            rest = after;
        } else if first.is_whitespace() {
            rest = after;
        } else if first == '"' {
            let (string, behind) = after.split_once(['"', '\n']).unwrap_or((after, ""));
            tokens.push(CfgToken::String(string));
            rest = behind;
        } else {
            let ends_word = |c: char| is_mark(c) || c.is_whitespace() || c == '"';
            let (word, behind) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
            tokens.push(CfgToken::Word(word));
            rest = behind;
        }
    }
    tokens
}

/// `key = value`, `section { … }` and `key = value { … }`. After `let name = value`, the name stands
/// for that value.
pub fn cfg(text: &str) -> Entries {
    use CfgToken::{Mark, Word};

    let text = without_comments(text);
    let tokens = cfg_tokens(&text);
    let mut entries = Entries::default();
    let mut bindings = FxHashMap::<&str, String>::default();
    let mut sections = Vec::new();
    let mut key = "";
    let mut is_binding = false;
    let mut rest = &tokens[..];
    while let [token, after @ ..] = rest {
        rest = after;
        match *token {
            Word("let") => is_binding = true,
            Word(word) => key = word,
            Mark('{') => sections.push(key),
            Mark('}') => _ = sections.pop(),
            Mark('=') => {
                let words = take_cfg_value(&mut rest);
                let value = match after.first() {
                    Some(Word(name)) if words.len() == 1 => bindings.get(name).cloned(),
                    _ => None,
                };
                let value = value.unwrap_or_else(|| words.join(" "));
                if std::mem::take(&mut is_binding) {
                    bindings.insert(key, value);
                } else {
                    entries.0.push(([&sections[..], &[key]].concat().join("."), value));
                }
            }
            _ => {}
        }
    }
    entries
}

/// Takes the words and strings up to a mark, or up to the next setting on the line.
fn take_cfg_value<'a>(rest: &mut &[CfgToken<'a>]) -> Vec<&'a str> {
    use CfgToken::{Mark, String, Word};

    let mut words = Vec::new();
    loop {
        match *rest {
            [Word(_), Mark('='), ..] | [Word("let"), ..] => return words,
            [Word(word) | String(word), after @ ..] => {
                words.push(*word);
                *rest = after;
            }
            _ => return words,
        }
    }
}

/// Lines such as `start symbols : Start`. The value may stand on the next line.
pub fn esv(text: &str) -> Entries {
    let text = without_comments(text);
    let mut lines = text.lines().filter(|line| !line.trim().is_empty()).peekable();
    let mut entries = Entries::default();
    while let Some(line) = lines.next() {
        let Some((key, mut value)) = line.split_once(':') else { continue };
        if value.trim().is_empty() {
            value = lines.next_if(|next| !next.contains(':')).unwrap_or_default();
        }
        let key: Vec<_> = key.split_whitespace().skip_while(|&word| word == "language").collect();
        entries.0.push((key.join(" "), value.trim().to_owned()));
    }
    entries
}

pub fn esv_imports(text: &str) -> Vec<String> {
    let text = without_comments(text);
    let words = text.split_whitespace().skip_while(|&word| word != "imports").skip(1);
    let imports = words.take_while(|word| !ESV_SECTIONS.contains(word));
    // A renaming in brackets may follow a name.
    imports.filter_map(|word| word.split('[').next()).map(str::to_owned).collect()
}

/// `<property name="…" value="…"/>`, or with `location` for `value`.
pub fn ant_properties(text: &str) -> Entries {
    let mut parts = text.split("<!--");
    let mut text = parts.next().unwrap_or_default().to_owned();
    text.extend(parts.filter_map(|part| Some(part.split_once("-->")?.1)));
    let mut entries = Entries::default();
    for element in text.split("<property").skip(1) {
        let element = element.split('>').next().unwrap_or_default();
        // The values are the odd pieces, each after a piece that ends in its name.
        let pieces: Vec<_> = element.split('"').collect();
        let attribute = |name: &str| {
            let is_named = |before: &str| before.trim_matches([' ', '\t', '\r', '\n', '=']) == name;
            pieces.chunks_exact(2).find(|pair| is_named(pair[0])).map(|pair| pair[1])
        };
        if let (Some(name), Some(value)) =
            (attribute("name"), attribute("value").or(attribute("location")))
        {
            entries.0.push((name.to_owned(), value.replace("&quot;", "\"")));
        }
    }
    entries
}

/// Splits at white space, except between double quotes.
pub fn arguments(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, piece) in text.split('"').enumerate() {
        if index % 2 == 1 {
            words.push(piece);
        } else {
            words.extend(piece.split_whitespace());
        }
    }
    words
}

/// Drops `//` and `/* */` comments that do not start between double quotes.
fn without_comments(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    let mut is_quoted = false;
    while let Some(c) = rest.chars().next() {
        if !is_quoted && rest.starts_with("//") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else if !is_quoted && rest.starts_with("/*") {
            rest = rest[2..].split_once("*/").map_or("", |(_, after)| after);
            kept.push(' ');
        } else {
            is_quoted = c != '\n' && is_quoted != (c == '"');
            kept.push(c);
            rest = &rest[c.len_utf8()..];
        }
    }
    kept
}
