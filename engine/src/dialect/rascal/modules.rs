//! Reads the header of a module. Its body has no syntax definitions, and is not parsed.

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, LintKind, Result};
use crate::source::Span;
use crate::syntax::module::{Block, Import, Module, Renamings};
use crate::syntax::{Remark, Sentence};

impl Cursor<'_> {
    pub fn module(mut self) -> Result<Module> {
        while self.sees("@") {
            self.tag()?;
        }
        let start = self.next_start();
        if !self.eat_word("module") {
            return Err(self.expected("`module`"));
        }
        let name = self.module_name()?;
        self.skip_type_parameters()?;
        let header_end = self.at;
        if self.sees(";") {
            return Err(self
                .expected("an import or a definition")
                .note("a module's name has no `;`"));
        }
        let mut block = Block::default();
        loop {
            if let Some(word @ ("import" | "extend")) = self.peek_word() {
                block.imports.extend(self.import(word)?);
            } else if let Some(definition) = self.definition()? {
                block.sentences.push(Sentence::Alternatives(definition));
            } else if self.sees("/*") {
                return Err(self.expected("a definition"));
            } else {
                break;
            }
        }
        let span = self.span_from(start);
        block.sentences.extend(self.definition_in_body().map(Sentence::Remark));
        let ranges = self.reversed_ranges.into_iter().map(Remark::ReversedRange);
        block.sentences.extend(ranges.map(Sentence::Remark));
        let hiddens = Block::default();
        Ok(Module { name, parameters: Vec::new(), exports: block, hiddens, header_end, span })
    }

    /// A slip such as `syntx` ends the header, and every definition behind it would be lost in silence.
    fn definition_in_body(&self) -> Option<Remark> {
        let text = self.file.text();
        let body = self.next_start();
        let mut cursor = self.clone();
        loop {
            // Comments and tags such as `@doc{…}` often quote definitions.
            cursor.at = cursor.next_start();
            if cursor.sees("@") && cursor.tag().is_ok() {
                continue;
            }
            if let Ok(Some(definition)) = cursor.clone().definition() {
                let word = self.peek_word().map_or(0, str::len);
                let message = "the module's header ends here, so no later definition is read";
                let warning = Diagnostic::at(&Span::new(self.file, body..body + word), message)
                    .note(format!("`{}` is defined at {}", definition.name(), definition.span));
                return Some(Remark::Warning(LintKind::DefinitionInBody, warning));
            }
            let line = cursor.raw().split(['\n', '\r']).next().unwrap_or_default();
            let skipped = line.find("/*").filter(|&at| at > 0).unwrap_or(line.len());
            cursor.at += skipped;
            if cursor.at == text.len() {
                return None;
            }
        }
    }

    /// Without backslashes.
    fn module_name(&mut self) -> Result<String> {
        let mut parts = vec![self.name("the name of a module")?];
        while self.eat("::") {
            parts.push(self.name("the name of a module")?);
        }
        Ok(parts.join("::"))
    }

    /// Those of `module M[&T]` and `import M[int];` have no effect on a grammar.
    fn skip_type_parameters(&mut self) -> Result<()> {
        if self.sees("[") { self.skip_brackets('[', ']') } else { Ok(()) }
    }

    /// `None` for `import Name = |location|;`, which brings no syntax.
    fn import(&mut self, word: &str) -> Result<Option<Import>> {
        let start = self.next_start();
        self.eat(word);
        let name_start = self.next_start();
        let name = self.module_name()?;
        let span = self.span_from(name_start);
        self.skip_type_parameters()?;
        let is_external = self.eat("=");
        if is_external {
            self.expect("|")?;
            self.at += self.raw().find('|').unwrap_or(self.raw().len());
            self.expect("|")?;
        }
        self.expect(";")?;
        let import = Import {
            name,
            arguments: Vec::new(),
            renamings: Renamings::default(),
            is_extension: word == "extend",
            span,
            whole: self.span_from(start),
        };
        Ok((!is_external).then_some(import))
    }
}
