//! Reads symbols.

use super::cursor::Cursor;
use crate::diagnostic::Result;
use crate::syntax::{Mention, Symbol};

const LEVEL_SUFFIXES: [&str; 3] = ["-CF", "-LEX", "-VAR"];

impl Cursor<'_> {
    pub(crate) fn sees_symbol(&self) -> bool {
        match self.peek() {
            Some('(') => !self.sees_bracketed_grammar(),
            Some('<') if self.is_sdf3 => {
                ["<START>", "<Start>", "<EOF>"].iter().any(|symbol| self.sees(symbol))
            }
            Some('A'..='Z' | '"' | '\'' | '[' | '~' | '{' | '<' | '`') => true,
            _ => self.after_label().is_some(),
        }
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
        let symbol = self.symbol()?;
        Ok(Mention { label, symbol, span: self.span_from(start) })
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
        let mut choices = vec![self.postfixed()?];
        while self.eat("|") {
            choices.push(self.postfixed()?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Symbol::Alternative(choices) })
    }

    fn postfixed(&mut self) -> Result<Symbol> {
        while let Some(ahead) = self.after_label() {
            *self = ahead;
        }
        let mut symbol = self.nested(Self::primary)?;
        let suffixes = &LEVEL_SUFFIXES[..if self.is_sdf3 { 3 } else { 0 }];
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
            if depth(&mut symbol) > self.most_nesting {
                return Err(self.too_deep());
            }
            self.advance(operator.len());
        }
        Ok(symbol)
    }

    fn primary(&mut self) -> Result<Symbol> {
        match self.peek() {
            Some('A'..='Z') => self.sort(),
            Some('"') => self.string().map(Symbol::Literal),
            Some('\'') => self.string().map(Symbol::CaseInsensitive),
            Some('[' | '~') => self.class().map(Symbol::Class),
            Some('(') => self.bracketed(),
            Some('{') => self.separated_list(),
            Some('<') => self.angled(),
            Some('`') => {
                self.advance(1);
                let symbol = self.symbol()?;
                self.expect("`").map(|()| Symbol::Lifted(Box::new(symbol)))
            }
            _ => Err(self.expected("a symbol")),
        }
    }

    fn sort(&mut self) -> Result<Symbol> {
        let mut name = self.word();
        if self.is_sdf3 || self.after(name.len()).sees(">") {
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

    fn bracketed(&mut self) -> Result<Symbol> {
        self.advance(1);
        let mut symbols = self.symbols()?;
        let symbol = if self.eat("=>") {
            Symbol::Function { arguments: symbols, result: Box::new(self.symbol()?) }
        } else if symbols.len() != 1 {
            Symbol::Sequence(symbols)
        } else if self.eat("->") {
            Symbol::Strategy(Box::new(symbols.remove(0)), Box::new(self.symbol()?))
        } else {
            symbols.remove(0)
        };
        self.expect(")")?;
        match symbol {
            Symbol::Class(class) => self.class_operators(class, 0).map(Symbol::Class),
            _ => Ok(symbol),
        }
    }

    pub(crate) fn separated_list(&mut self) -> Result<Symbol> {
        self.expect("{")?;
        let element = Box::new(self.symbol()?);
        let separator = Some(Box::new(self.symbol()?));
        self.expect("}")?;
        let may_be_empty = self.eat("*");
        if !may_be_empty && !self.eat("+") {
            return Err(self.expected("`*` or `+` after a separated list"));
        }
        Ok(Symbol::List { element, separator, may_be_empty })
    }

    fn angled(&mut self) -> Result<Symbol> {
        if self.eat("<START>") {
            return Ok(Symbol::Start);
        }
        if self.is_sdf3 && self.eat("<EOF>") {
            return Ok(Symbol::end_of_file());
        }
        if self.eat("<Start>") {
            return Ok(Symbol::FileStart);
        }
        self.advance(1);
        let first = self.symbol()?;
        if self.eat(",") {
            let rest = self.separated(">", Self::symbol)?;
            return Ok(Symbol::Tuple(std::iter::once(first).chain(rest).collect()));
        }
        let suffix = LEVEL_SUFFIXES.into_iter().find(|suffix| self.eat(suffix));
        let suffix = suffix.ok_or_else(|| self.expected("`-CF`, `-LEX`, `-VAR` or `,`"))?;
        self.expect(">").map(|()| at_suffix(first, suffix))
    }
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

fn depth(symbol: &mut Symbol) -> usize {
    1 + symbol.operands_mut().into_iter().map(depth).max().unwrap_or(0)
}
