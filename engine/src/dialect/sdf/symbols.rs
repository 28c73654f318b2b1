//! Reads symbols.

use super::cursor::Cursor;
use crate::diagnostic::Result;
use crate::syntax::{Mention, Place, Symbol};

const LEVEL_SUFFIXES: [&str; 3] = ["-CF", "-LEX", "-VAR"];

/// A symbol, and where it was read.
type Placed = (Symbol, Place);

impl Cursor<'_> {
    pub(crate) fn sees_symbol(&self) -> bool {
        match self.peek() {
            Some('(') => !self.sees_bracketed_grammar(),
            Some('<') if self.features.bare_levels => {
                ["<START>", "<Start>", "<EOF>"].iter().any(|symbol| self.sees(symbol))
                    || self.sees_angled_level()
            }
            Some('A'..='Z' | '"' | '\'' | '[' | '~' | '{' | '<' | '`') => true,
            _ => self.after_label().is_some(),
        }
    }

    /// SDF3 still reads SDF2's `<A-LEX>`.
    fn sees_angled_level(&self) -> bool {
        let inside = self.rest().split(['>', '\n', '\r']).next().unwrap_or_default();
        ends_in_level(inside) && self.rest()[inside.len()..].starts_with('>')
    }

    fn after_label(&self) -> Option<Self> {
        let mut ahead = self.clone();
        match self.peek()? {
            '"' => drop(ahead.string().ok()?),
            c if c.is_ascii_alphabetic() => ahead.advance(self.word().len()),
            _ => return None,
        }
        ahead.eat(":").then_some(ahead)
    }

    pub(crate) fn mention(&mut self) -> Result<Mention> {
        let start = self.offset();
        let label = self.after_label().map(|_| {
            self.rest().split(':').next().unwrap_or_default().trim().trim_matches('"').to_owned()
        });
        let (symbol, place) = self.placed_symbol()?;
        Ok(Mention { label, symbol, span: self.span_from(start), place })
    }

    pub(crate) fn mentions(&mut self) -> Result<Vec<Mention>> {
        let mut mentions = Vec::new();
        while self.sees_symbol() {
            mentions.push(self.mention()?);
        }
        Ok(mentions)
    }

    pub(crate) fn symbols(&mut self) -> Result<Vec<Symbol>> {
        Ok(self.mentions()?.into_iter().map(|mention| mention.symbol).collect())
    }

    /// Reads things between commas, and the closing token.
    pub(crate) fn separated<T>(
        &mut self,
        closer: &str,
        read: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut all = Vec::new();
        while !self.eat(closer) {
            if !all.is_empty() && !self.eat(",") {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
            all.push(read(self)?);
        }
        Ok(all)
    }

    pub(crate) fn symbol(&mut self) -> Result<Symbol> {
        Ok(self.placed_symbol()?.0)
    }

    fn place_from(&self, start: usize, operands: Vec<Place>) -> Place {
        Place::new(self.span_from(start).range(), operands)
    }

    fn placed_symbol(&mut self) -> Result<Placed> {
        let mut choices = vec![self.postfixed()?];
        while self.eat("|") {
            choices.push(self.postfixed()?);
        }
        if choices.len() == 1 {
            return Ok(choices.remove(0));
        }
        let (symbols, places): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
        Ok((Symbol::Alternative(symbols), self.place_from(places[0].bytes.start, places)))
    }

    fn postfixed(&mut self) -> Result<Placed> {
        while let Some(ahead) = self.after_label() {
            *self = ahead;
        }
        let start = self.offset();
        let (mut symbol, operands) = self.nested(Self::primary)?;
        let mut place = self.place_from(start, operands);
        let suffixes = if self.features.bare_levels { &LEVEL_SUFFIXES[..] } else { &[] };
        while let Some(&operator) =
            ["?", "*", "+"].iter().chain(suffixes).find(|operator| self.sees(operator))
        {
            symbol = match operator {
                "?" => Symbol::Optional(Box::new(symbol)),
                "*" | "+" => Symbol::List {
                    element: Box::new(symbol),
                    separator: None,
                    may_be_empty: operator == "*",
                },
                suffix => at_suffix(symbol, suffix),
            };
            if depth(&symbol) > self.most_nesting {
                return Err(self.too_deep());
            }
            self.advance(operator.len());
            place = self.place_from(start, vec![place]);
        }
        Ok((symbol, place))
    }

    /// Returns the places of the operands, for the operators that edits look into.
    fn primary(&mut self) -> Result<(Symbol, Vec<Place>)> {
        let symbol = match self.peek() {
            Some('A'..='Z') => self.sort()?,
            Some('"') => Symbol::Literal(self.string()?),
            Some('\'') => Symbol::CaseInsensitive(self.string()?),
            Some('[' | '~') => Symbol::Class(self.class()?),
            Some('(') => return self.bracketed(),
            Some('{') => return self.separated_list(),
            Some('<') => return self.angled(),
            Some('`') => {
                self.advance(1);
                let symbol = self.symbol()?;
                self.expect("`")?;
                Symbol::Lifted(Box::new(symbol))
            }
            _ => return Err(self.expected("a symbol")),
        };
        Ok((symbol, Vec::new()))
    }

    fn sort(&mut self) -> Result<Symbol> {
        let mut name = self.word();
        if self.features.bare_levels || self.after(name.len()).sees(">") {
            name =
                LEVEL_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name);
        }
        self.advance(name.len());
        if name == "LAYOUT" {
            return Ok(Symbol::Layout);
        }
        let parameters =
            if self.eat("[[") { self.separated("]]", Self::symbol)? } else { Vec::new() };
        Ok(Symbol::Sort { name: name.to_owned(), parameters })
    }

    fn bracketed(&mut self) -> Result<(Symbol, Vec<Place>)> {
        self.advance(1);
        let members = self.mentions()?.into_iter().map(|member| (member.symbol, member.place));
        let (mut symbols, mut places): (Vec<_>, Vec<_>) = members.unzip();
        let symbol = if self.eat("=>") {
            places.clear();
            Symbol::Function { arguments: symbols, result: Box::new(self.symbol()?) }
        } else if symbols.len() != 1 {
            Symbol::Sequence(symbols)
        } else if self.eat("->") {
            places.clear();
            Symbol::Strategy(Box::new(symbols.remove(0)), Box::new(self.symbol()?))
        } else {
            places = places.remove(0).operands;
            symbols.remove(0)
        };
        self.expect(")")?;
        match symbol {
            Symbol::Class(class) => Ok((Symbol::Class(self.class_operators(class, 0)?), places)),
            _ => Ok((symbol, places)),
        }
    }

    fn separated_list(&mut self) -> Result<(Symbol, Vec<Place>)> {
        self.expect("{")?;
        let (element, element_place) = self.placed_symbol()?;
        let (separator, separator_place) = self.placed_symbol()?;
        self.expect("}")?;
        let may_be_empty = self.eat("*");
        if !may_be_empty && !self.eat("+") {
            return Err(self.expected("`*` or `+` after a separated list"));
        }
        let list = Symbol::List {
            element: Box::new(element),
            separator: Some(Box::new(separator)),
            may_be_empty,
        };
        Ok((list, vec![element_place, separator_place]))
    }

    fn angled(&mut self) -> Result<(Symbol, Vec<Place>)> {
        if self.eat("<START>") {
            return Ok((Symbol::Start, Vec::new()));
        }
        if self.features.bare_levels && self.eat("<EOF>") {
            return Ok((Symbol::end_of_file(), Vec::new()));
        }
        if self.eat("<Start>") {
            return Ok((Symbol::FileStart, Vec::new()));
        }
        self.advance(1);
        let (first, place) = self.placed_symbol()?;
        if ends_in_level(self.span(place.bytes.clone()).text()) && self.eat(">") {
            return Ok((first, place.operands));
        }
        if self.eat(",") {
            let rest = self.separated(">", Self::symbol)?;
            return Ok((Symbol::Tuple(std::iter::once(first).chain(rest).collect()), Vec::new()));
        }
        let suffix = LEVEL_SUFFIXES.into_iter().find(|suffix| self.eat(suffix));
        let suffix = suffix.ok_or_else(|| self.expected("`-CF`, `-LEX`, `-VAR` or `,`"))?;
        self.expect(">")?;
        Ok((at_suffix(first, suffix), vec![place]))
    }
}

fn ends_in_level(text: &str) -> bool {
    LEVEL_SUFFIXES.iter().any(|suffix| text.ends_with(suffix))
}

fn at_suffix(symbol: Symbol, suffix: &str) -> Symbol {
    match suffix {
        // Literals and classes are the same at every level.
        _ if matches!(
            symbol,
            Symbol::Literal(_) | Symbol::CaseInsensitive(_) | Symbol::Class(_)
        ) =>
        {
            symbol
        }
        "-CF" => Symbol::ContextFree(Box::new(symbol)),
        "-LEX" => Symbol::Lexical(Box::new(symbol)),
        _ => Symbol::Variable(Box::new(symbol)),
    }
}

fn depth(symbol: &Symbol) -> usize {
    1 + symbol.operands().into_iter().map(depth).max().unwrap_or(0)
}
