//! Reads SDF2 and SDF3 and joins their modules: imports, parameters, renamings and aliases end here.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::library::Library;
use super::sdf::patterns;
use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, Result};
use crate::limits::Limit;
use crate::source::{SourceFile, Span};
use crate::syntax::module::{Block, Import, Module, Renamings};
use crate::syntax::{
    Definition, Filter, Level, Mention, PatternRule, Production, Request, Restriction, Sentence,
    Symbol,
};

/// Renamings and aliases can feed on their own output, so a symbol may have this many parts for each level of nesting.
const PARTS_PER_LEVEL: usize = 5;

pub(crate) fn load(request: &Request) -> Result<Definition> {
    let mut library = Library::open(request)?;
    let top = library.top()?;
    let (most_instances, most_parts) = (
        request.limits.most(Limit::Instances),
        PARTS_PER_LEVEL * request.limits.most(Limit::Nesting),
    );
    let (mut sentences, mut sections) = (Vec::new(), Vec::new());
    let mut seen = FxHashSet::default();
    let mut pending = vec![Instance {
        module: Arc::clone(&top),
        renamings: Vec::new(),
        effect: Effect::default(),
        imported_at: top.span.clone(),
    }];
    while let Some(instance) = pending.pop() {
        if !seen.insert((instance.module.name.clone(), instance.effect.clone())) {
            continue;
        }
        if seen.len() > most_instances {
            let message =
                format!("the imports make more than {most_instances} instances of modules");
            return Err(Limit::Instances.refusal(Some(&instance.imported_at), message));
        }
        let hiddens = (seen.len() == 1).then_some(&instance.module.hiddens);
        let parts: Vec<&Block> = std::iter::once(&instance.module.exports).chain(hiddens).collect();
        for sentence in parts.iter().flat_map(|part| &part.sentences) {
            sentences.push(instance.renamed(sentence));
        }
        sections.extend(parts.iter().flat_map(|part| &part.sections).cloned());
        for import in parts.iter().flat_map(|part| &part.imports).rev() {
            pending.push(instance.import(import, library.import(import)?, most_parts)?);
        }
    }
    expand_aliases(&mut sentences, most_parts)?;
    define_end_of_file(&mut sentences);
    let mut files: Vec<_> = library.files.iter().map(|read| Arc::clone(&read.file)).collect();
    let with_patterns = [Filter::Exclude, Filter::Rewrite, Filter::DeclaredOperators];
    if let Some(filter) = request.filters.iter().find(|filter| with_patterns.contains(filter)) {
        let file = request.read(&request.path.with_extension("patterns")).map_err(|error| {
            error.note(format!("the filter `{}` takes its patterns from there", filter.name()))
        })?;
        let is_chosen = |rule: &PatternRule| request.filters.contains(&rule.filter());
        let rules: Vec<_> =
            patterns::read(&file, &request.limits)?.into_iter().filter(is_chosen).collect();
        if rules.is_empty() {
            return Err(Diagnostic::new(format!(
                "{} has no rule for the filter that was chosen",
                file.path().display()
            )));
        }
        sentences.extend(rules.into_iter().map(Sentence::Pattern));
        files.push(file);
    }
    // A file that was read before belongs to another grammar too, and keeps its name there.
    SourceFile::name_apart(&files, |file| request.read_before(file.path()).is_none());
    Ok(Definition {
        sentences,
        sections,
        modules: library.headers(|name| seen.iter().any(|(seen, _)| seen == name)),
        folders: library.folders,
        strays: Arc::default(),
        request: request.remembering(library.files),
        files,
        top: top.span.clone(),
    })
}

/// Adds a module that imports nothing.
pub(crate) fn extend(definition: &mut Definition, file: std::sync::Arc<SourceFile>) -> Result<()> {
    definition.sentences.extend(
        file.language()
            .read(&file, &definition.request.limits)?
            .into_iter()
            .flat_map(|module| module.exports.sentences),
    );
    definition.files.push(file);
    Ok(())
}

/// A module under the renamings of the imports that led to it, the innermost first.
struct Instance {
    module: Arc<Module>,
    renamings: Vec<Rc<Renamings>>,
    effect: Effect,
    imported_at: Span,
}

/// What a chain of renamings comes to. Two instances with the same effect are one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Effect {
    symbols: BTreeMap<Symbol, Symbol>,
    productions: BTreeMap<String, String>,
}

impl Instance {
    fn import(&self, import: &Import, module: Arc<Module>, most_parts: usize) -> Result<Instance> {
        let (given, wanted) = (import.arguments.len(), module.parameters.len());
        if given != 0 && given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "module `{}` has {wanted} parameter{plural}, but this gives {given}",
                module.name
            );
            return Err(Diagnostic::at(&import.span, message));
        }
        let arguments = module.parameters.iter().cloned().zip(import.arguments.iter().cloned());
        let arguments = Renamings { symbols: arguments.collect(), productions: Vec::new() };
        let mut instance = Instance {
            module,
            renamings: self.renamings.clone(),
            effect: self.effect.clone(),
            imported_at: import.span.clone(),
        };
        instance.add_inner(import.renamings.clone(), most_parts)?;
        instance.add_inner(arguments, most_parts)?;
        Ok(instance)
    }

    fn add_inner(&mut self, renamings: Renamings, most_parts: usize) -> Result<()> {
        if renamings.symbols.is_empty() && renamings.productions.is_empty() {
            return Ok(());
        }
        for (from, to) in &renamings.symbols {
            let mut to = to.clone();
            if self.renamings.iter().any(|outer| to.substitute(&outer.symbols) > most_parts) {
                let message =
                    format!("the arguments of this import keep growing, past {most_parts} symbols");
                return Err(Limit::Nesting
                    .refusal(Some(&self.imported_at), message)
                    .note("a module seems to import itself with ever larger symbols"));
            }
            if *from == to {
                self.effect.symbols.remove(from);
            } else {
                self.effect.symbols.insert(from.clone(), to);
            }
        }
        for (from, to) in &renamings.productions {
            self.effect.productions.insert(from.span.text().to_owned(), to.span.text().to_owned());
        }
        self.renamings.insert(0, Rc::new(renamings));
        Ok(())
    }

    fn renamed(&self, sentence: &Sentence) -> Sentence {
        let mut sentence = sentence.clone();
        for renamings in &self.renamings {
            for production in sentence.productions_mut() {
                if let Some((_, to)) =
                    renamings.productions.iter().find(|(from, _)| from.has_sides_of(production))
                {
                    let own = std::mem::replace(production, to.clone()).attributes;
                    production.attributes.extend(own);
                }
            }
            for symbol in sentence.symbols_mut() {
                symbol.substitute(&renamings.symbols);
            }
        }
        sentence
    }
}

/// `<EOF>` is an empty token that no character may follow.
fn define_end_of_file(sentences: &mut Vec<Sentence>) {
    let is_end = |mention: &&Mention| mention.symbol.contains(&Symbol::end_of_file());
    let mut productions = sentences.iter_mut().flat_map(Sentence::productions_mut);
    let Some(user) = productions.find(|production| {
        let mut uses = production.symbols.iter().filter(is_end);
        // The sort also has a name, under which a grammar can define it itself.
        uses.any(|mention| mention.span.text().contains("<EOF>"))
    }) else {
        return;
    };
    let span = user.span.clone();
    let (result, lookaheads) =
        (Mention::new(Symbol::end_of_file(), &span), vec![vec![CharClass::default().complement()]]);
    let restriction = Restriction {
        symbols: vec![result.clone()],
        lookaheads,
        lookaheads_span: span.clone(),
        span: span.clone(),
    };
    let empty = Production::implied(result, Vec::new(), span);
    sentences.extend([
        Sentence::Production(Level::Lexical, empty),
        Sentence::Restriction(Level::Lexical, restriction),
    ]);
}

fn expand_aliases(sentences: &mut Vec<Sentence>, most_parts: usize) -> Result<()> {
    let (mut written, mut spans) = (Vec::new(), Vec::new());
    sentences.retain(|sentence| {
        let Sentence::Alias { meaning, alias } = sentence else { return true };
        written.push((alias.symbol.clone(), meaning.clone()));
        spans.push(alias.span.clone());
        false
    });
    let mut expanded = written.clone();
    for ((alias, meaning), span) in expanded.iter_mut().zip(&spans) {
        for round in 0.. {
            let before = meaning.clone();
            if meaning.substitute(&written) > most_parts {
                let message = format!(
                    "the alias `{alias}` is defined in terms of itself, or has more than {most_parts} symbols"
                );
                return Err(Limit::Nesting.refusal(Some(span), message));
            }
            if round > written.len() {
                return Err(Diagnostic::at(
                    span,
                    format!("the alias `{alias}` is defined in terms of itself"),
                ));
            }
            if *meaning == before {
                break;
            }
        }
    }
    if !expanded.is_empty() {
        for symbol in sentences.iter_mut().flat_map(Sentence::symbols_mut) {
            symbol.substitute(&expanded);
        }
    }
    Ok(())
}
