//! Reads modules and their sections.

use super::cursor::{Cursor, is_word_char};
use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::sdf3::productive::TemplateOptions;
use crate::syntax::module::{Block, Import, Module, Renamings};
use crate::syntax::{Level, Section, Sentence};

const KEYWORDS: [&str; 14] = [
    "aliases",
    "context-free",
    "definition",
    "exports",
    "hiddens",
    "imports",
    "lexical",
    "module",
    "priorities",
    "restrictions",
    "sorts",
    "start-symbols",
    "syntax",
    "variables",
];

/// Reads a file that holds one module, or `definition` and any number of them.
pub(crate) fn read(mut cursor: Cursor) -> Result<Vec<Module>> {
    cursor.eat_word("definition");
    let mut modules = vec![cursor.module()?];
    while cursor.peek().is_some() {
        modules.push(cursor.module()?);
    }
    Ok(modules)
}

impl<'a> Cursor<'a> {
    pub(crate) fn sees_keyword(&self) -> bool {
        KEYWORDS.contains(&self.module_name())
            || self.features.templates
                && ["template", "templates", "variable"].contains(&self.module_name())
    }

    pub(crate) fn sees_bracketed_grammar(&self) -> bool {
        let mut ahead = self.clone();
        let mut opened = 0;
        while opened <= self.most_nesting && ahead.eat("(") {
            opened += 1;
        }
        let is_label = ahead.after(ahead.word().len()).sees(":");
        opened > 0 && (ahead.sees("/)") || ahead.sees_keyword() && !is_label)
    }

    fn module_name(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c| !is_word_char(c) && c != '/' && c != '.').unwrap_or(rest.len())]
    }

    /// Reads the name behind `module`.
    pub(crate) fn own_name(&mut self) -> Result<String> {
        let name = self.module_name().to_owned();
        if name.is_empty() || self.sees_keyword() && self.features.export_blocks {
            return Err(self.expected("the module's name"));
        }
        self.advance(name.len());
        Ok(name)
    }

    fn module(&mut self) -> Result<Module> {
        let start = self.offset();
        if !self.eat_word("module") {
            return Err(self.expected("`module`"));
        }
        let name = self.own_name()?;
        let mut parameters = Vec::new();
        if self.eat("[") {
            parameters = self.symbols()?;
            self.expect("]")?;
        }
        let header_end = self.span_from(start).range().end;
        let (mut exports, mut hiddens) = (Block::default(), Block::default());
        while self.eat_word("imports") {
            self.imports(&mut exports)?;
        }
        let mut options = TemplateOptions::default();
        if !self.features.export_blocks {
            self.sections(&mut exports, &mut options)?;
            std::mem::take(&mut options).apply(&mut exports.sentences);
            if self.peek().is_some() {
                return Err(self
                    .hint_at_bare_word(self.expected("a section such as `context-free syntax`")));
            }
        }
        while self.peek().is_some() && self.word() != "module" {
            if self.eat_word("exports") {
                self.sections(&mut exports, &mut options)?;
            } else if self.eat_word("hiddens") {
                self.sections(&mut hiddens, &mut options)?;
            } else if self.sees_keyword() {
                return Err(self.expected("`exports` or `hiddens` before the first section"));
            } else {
                return Err(self
                    .hint_at_bare_word(self.expected("a section such as `context-free syntax`")));
            }
        }
        Ok(Module { name, parameters, exports, hiddens, header_end, span: self.span_from(start) })
    }

    /// Explains a stray: most are a misspelled keyword or a literal without quotes.
    pub(crate) fn hint_at_bare_word(&self, error: Diagnostic) -> Diagnostic {
        let word = self.word();
        if self.features.templates && (self.sees("<") || self.sees(">")) {
            return error.note(r"a template stands only in context-free syntax, and ends at its first `>`; write `\>` for that character");
        }
        if !self.features.slash_comments && (self.sees("//") || self.sees("/*")) {
            return error.note("in SDF2 a comment starts with `%%`");
        }
        if !word.starts_with(|c: char| c.is_ascii_lowercase()) || self.sees_keyword() {
            return error;
        }
        match KEYWORDS.iter().find(|keyword| strsim::damerau_levenshtein(keyword, word) <= 2) {
            Some(keyword) => error.note(format!("did you mean `{keyword}`?")),
            None => error.note(format!(
                "a literal needs quotes (\"{word}\"), and a sort starts with a capital"
            )),
        }
    }

    fn sections(&mut self, part: &mut Block, options: &mut TemplateOptions) -> Result<()> {
        loop {
            if self.sees_bracketed_grammar() {
                self.advance(1);
                if !self.eat("/") {
                    self.nested(|inner| inner.sections(part, options))?;
                }
                self.expect(")")?;
            } else if self.eat_word("imports") {
                self.imports(part)?;
            } else if !self.section(part, options)? {
                return Ok(());
            }
        }
    }

    /// Reads one section, if one starts here.
    fn section(&mut self, part: &mut Block, options: &mut TemplateOptions) -> Result<bool> {
        let Block { sentences, sections, .. } = part;
        let start = self.offset();
        let level = if self.eat_word("lexical") {
            Level::Lexical
        } else if self.eat_word("context-free")
            || self.features.templates && self.word() == "templates"
        {
            Level::ContextFree
        } else {
            Level::Kernel
        };
        let mut heading = format!("{}{}", level.prefix(), self.word());
        let mut body = self.after(self.word().len()).offset();
        if self.eat_word("syntax") || self.features.templates && self.eat_word("templates") {
            while self.sees_production() {
                let mut template = None;
                let may_be_template =
                    self.features.templates && level == Level::ContextFree && self.sees_head();
                let production = if may_be_template {
                    self.productive_rule(Some(&mut template))?
                } else {
                    self.production()?
                };
                if production.is_left_out() {
                    sentences.push(Sentence::LeftOut(production));
                } else {
                    options.templates.extend(template.map(|template| (sentences.len(), template)));
                    sentences.push(Sentence::Production(level, production));
                }
            }
        } else if self.features.templates && self.eat_word("template") {
            self.expect("options")?;
            heading += " options";
            body = self.offset();
            self.template_options(options)?;
        } else if self.features.templates && (self.word() == "sorts" || self.eat_word("variable")) {
            self.expect("sorts")?;
            self.mentions()?;
        } else if self.eat_word("variables") {
            let level = if level == Level::Lexical { level } else { Level::ContextFree };
            while self.sees_production() {
                sentences.push(Sentence::Variable(level, self.production()?));
            }
        } else if self.eat_word("priorities") {
            self.priorities(level, sentences)?;
        } else if self.eat_word("restrictions") {
            while self.sees_symbol() || self.sees("-/-") {
                sentences.push(Sentence::Restriction(level, self.restriction()?));
            }
        } else if self.eat_word("start-symbols") {
            sentences.extend(
                self.mentions()?.into_iter().map(|mention| Sentence::Start(level, mention)),
            );
        } else if level != Level::Kernel {
            return Err(self.expected("`syntax`, `priorities`, `restrictions` or `start-symbols`"));
        } else if self.eat_word("sorts") {
            sentences.extend(self.mentions()?.into_iter().map(Sentence::Sort));
        } else if self.eat_word("aliases") {
            while self.sees_symbol() {
                let meaning = self.symbol()?;
                self.expect("->")?;
                sentences.push(Sentence::Alias { meaning, alias: self.mention()? });
            }
        } else {
            return Ok(false);
        }
        sections.push(Section {
            heading,
            span: self.span_from(start),
            body: (body < self.offset()).then_some(body),
        });
        Ok(true)
    }

    fn priorities(&mut self, level: Level, sentences: &mut Vec<Sentence>) -> Result<()> {
        while self.sees_production() {
            sentences.push(Sentence::Priority(level, self.priority()?));
            if !self.eat(",") && self.sees_production() {
                return Err(self.expected("`>` or `,` between the productions of a priority"));
            }
        }
        Ok(())
    }

    pub(crate) fn imports(&mut self, part: &mut Block) -> Result<()> {
        while self.sees("(") && !self.sees_bracketed_grammar()
            || !self.module_name().is_empty() && !self.sees_keyword()
        {
            part.imports.push(self.import()?);
        }
        Ok(())
    }

    fn import(&mut self) -> Result<Import> {
        let start = self.offset();
        if self.eat("(") {
            let import = self.nested(Self::import)?;
            return self.expect(")").map(|()| Import { whole: self.span_from(start), ..import });
        }
        let name = self.module_name().to_owned();
        if name.is_empty() {
            return Err(self.expected("a module name"));
        }
        self.advance(name.len());
        let span = self.span_from(start);
        let mut import = Import {
            is_extension: false,
            name,
            arguments: Vec::new(),
            renamings: Renamings::default(),
            whole: span.clone(),
            span,
        };
        let mut ahead = self.clone();
        if ahead.eat("[")
            && let Ok(arguments) = ahead.symbols()
            && ahead.eat("]")
        {
            import.arguments = arguments;
            *self = ahead;
        }
        if self.eat("[") {
            while !self.eat("]") {
                self.renaming(&mut import.renamings)?;
            }
        }
        import.whole = self.span_from(start);
        Ok(import)
    }

    fn renaming(&mut self, renamings: &mut Renamings) -> Result<()> {
        let mut ahead = self.clone();
        if let Ok(from) = ahead.symbol()
            && ahead.eat("=>")
        {
            renamings.symbols.push((from, ahead.symbol()?));
            *self = ahead;
        } else if self.sees_production() {
            let from = self.production()?;
            self.expect("=>")?;
            renamings.productions.push((from, self.production()?));
        } else {
            return Err(self.expected("a renaming such as `A => B`, or `]`"));
        }
        Ok(())
    }
}
