//! Derives texts from productions. It obeys priorities; restrictions and rejects are left to a parse.

use std::sync::Arc;

use super::output::Output;
use super::shortest::Shortest;
use super::style::{Spacing, Style, Vocabulary};
use crate::char_class::CharClass;
use crate::grammar::{BanSetId, Grammar, Item, ProductionId, Role, SymbolId, layout};

/// How many choices inside one token may be random.
const TOKEN_SIZE: usize = 5;
/// Empty productions can double the size of the shortest phrase at each level.
const MOST_STEPS: usize = 200_000;

/// What is left to do. A `size` counts the choices that are random; all others are the shortest.
enum Task<'t> {
    /// The production at this depth of the path.
    OnPath(usize),
    Symbol {
        symbol: SymbolId,
        bans: BanSetId,
        size: usize,
    },
    Text(&'t str),
    StartFocus,
    EndFocus,
}

/// The productions that a text must use.
struct Plan<'t> {
    /// From the top down.
    path: Vec<Item>,
    innermost: ProductionId,
    /// The depth at which the focus lies. Only there and below are choices random.
    focus: usize,
    size: usize,
    /// What stands in the place of the innermost phrase.
    text: Option<&'t str>,
    /// It holds in the focus.
    style: Option<(Style, &'t Vocabulary)>,
}

impl Plan<'_> {
    /// The focus is on the innermost phrase, and nothing is random.
    fn new(path: Vec<Item>, innermost: ProductionId) -> Self {
        Self { focus: path.len(), path, innermost, size: 0, text: None, style: None }
    }
}

/// Phrases that lie inside each other.
#[derive(Clone)]
pub(crate) struct Nest {
    /// From the outside in.
    pub places: Vec<Item>,
    pub innermost: ProductionId,
}

impl Nest {
    pub fn outermost(&self) -> ProductionId {
        self.places.first().map_or(self.innermost, |place| place.production)
    }
}

pub(crate) struct Deriver<'a> {
    grammar: &'a Grammar,
    shortest: Arc<Shortest>,
    /// A character that is layout on its own.
    space: Option<char>,
    random: fastrand::Rng,
}

impl<'a> Deriver<'a> {
    pub fn new(grammar: &'a Grammar, seed: u64) -> Self {
        let openings = layout::openings(grammar);
        let is_layout =
            |c: &char| openings.iter().any(|marks| marks.len() == 1 && marks[0].contains(Some(*c)));
        let space = [' ', '\t', '\n'].into_iter().find(is_layout);
        Self {
            grammar,
            shortest: Arc::new(Shortest::new(grammar)),
            space,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Another one for the same grammar, which costs next to nothing.
    pub fn with_seed(&self, seed: u64) -> Self {
        let shortest = Arc::clone(&self.shortest);
        Self { shortest, random: fastrand::Rng::with_seed(seed), ..*self }
    }

    pub fn space(&self) -> Option<char> {
        self.space
    }

    pub fn is_usable(&self, production: ProductionId) -> bool {
        self.shortest.path_to(production).is_some()
    }

    pub fn shortest_text(&mut self, symbol: SymbolId) -> Option<String> {
        self.text(symbol, 0)
    }

    /// A phrase of `symbol` in which about `size` choices are random.
    pub fn text(&mut self, symbol: SymbolId, size: usize) -> Option<String> {
        let task = Task::Symbol { symbol, bans: BanSetId::NONE, size };
        self.derive(task, &Plan::new(Vec::new(), self.grammar.top()))
    }

    /// The shortest sentence around a phrase of `production`, in which about `size` choices are random.
    pub fn sentence(&mut self, production: ProductionId, size: usize) -> Option<String> {
        let path = self.shortest.path_to(production)?;
        self.derive(Task::OnPath(0), &Plan { size, ..Plan::new(path, production) })
    }

    /// The shortest sentence with `text` where a phrase of `production` can stand.
    pub fn around(&mut self, production: ProductionId, text: &str) -> Option<String> {
        let path = self.shortest.path_to(production)?;
        let plan = Plan { text: Some(text), ..Plan::new(path, production) };
        self.derive(Task::OnPath(0), &plan)
    }

    /// The shortest sentence around a nest, with about `size` random choices at each of its levels.
    pub fn styled(
        &mut self,
        nest: &Nest,
        size: usize,
        style: Style,
        vocabulary: &Vocabulary,
    ) -> Option<String> {
        self.filled(nest, None, size, style, vocabulary)
    }

    /// The same, perhaps with `text` in the place of the innermost phrase.
    pub fn filled(
        &mut self,
        nest: &Nest,
        text: Option<&str>,
        size: usize,
        style: Style,
        vocabulary: &Vocabulary,
    ) -> Option<String> {
        let plan = Plan { size, text, style: Some((style, vocabulary)), ..self.plan_around(nest)? };
        self.derive(Task::OnPath(0), &plan)
    }

    /// A phrase of `production` on its own, which may be a reject.
    pub fn phrase(&mut self, production: ProductionId, size: usize) -> Option<String> {
        let plan = Plan { size, ..Plan::new(Vec::new(), production) };
        self.derive(Task::OnPath(0), &plan)
    }

    fn plan_around(&self, nest: &Nest) -> Option<Plan<'static>> {
        let mut plan = Plan::new(self.shortest.path_to(nest.outermost())?, nest.innermost);
        plan.path.extend(&nest.places);
        Some(plan)
    }

    fn derive<'t>(&mut self, first: Task<'t>, plan: &Plan<'t>) -> Option<String> {
        let mut output = Output::new(self.space);
        let mut style = None;
        let mut tasks = vec![first];
        for _ in 0..MOST_STEPS {
            match tasks.pop() {
                None => return Some(output.text),
                Some(Task::StartFocus) => style = plan.style,
                Some(Task::EndFocus) => style = None,
                Some(Task::Text(text)) => text.chars().for_each(|c| output.push(c)),
                Some(Task::OnPath(depth)) => self.follow_path(plan, depth, &mut tasks),
                Some(Task::Symbol { symbol, bans, size }) => {
                    if let Some(class) = self.grammar.class(symbol) {
                        self.write_member(class, size > 0, style, &mut output);
                    } else if self.grammar.role(symbol) == Role::Layout {
                        self.write_layout(symbol, style, &mut output, &mut tasks);
                    } else if let Some(keyword) = self.keyword_for(symbol, style) {
                        tasks.push(Task::Text(keyword));
                    } else {
                        let production = self.choose(symbol, bans, size)?;
                        tasks.extend(
                            self.children(production, size.saturating_sub(1)).into_iter().rev(),
                        );
                    }
                }
            }
        }
        None
    }

    fn follow_path<'t>(&mut self, plan: &Plan<'t>, depth: usize, tasks: &mut Vec<Task<'t>>) {
        let place = plan.path.get(depth);
        let production = place.map_or(plan.innermost, |place| place.production);
        let size = if depth >= plan.focus { plan.size } else { 0 };
        let mut children = match (place, plan.text) {
            (None, Some(text)) => vec![Task::Text(text)],
            _ => self.children(production, size),
        };
        if let Some(place) = place {
            children[place.dot()] = Task::OnPath(depth + 1);
        }
        if depth == plan.focus {
            children.insert(0, Task::StartFocus);
            children.push(Task::EndFocus);
        }
        tasks.extend(children.into_iter().rev());
    }

    fn write_member(
        &mut self,
        class: &CharClass,
        is_random: bool,
        style: Option<(Style, &Vocabulary)>,
        output: &mut Output,
    ) {
        let member = match (class.ranges(), style) {
            (&[(low, high)], _) if low == high && !is_random => char::from_u32(low),
            (_, Some((style, vocabulary))) if style.has_odd_characters => {
                vocabulary.member(class, &mut self.random)
            }
            _ => self.character(class, is_random, output.names),
        };
        if let Some(member) = member {
            output.names += usize::from(class.contains(Some('x')) && class.contains(Some('y')));
            output.push(member);
        }
    }

    fn write_layout(
        &mut self,
        symbol: SymbolId,
        style: Option<(Style, &Vocabulary)>,
        output: &mut Output,
        tasks: &mut Vec<Task>,
    ) {
        if !self.grammar.is_nullable(symbol) {
            return output.leave_gap(Spacing::Everywhere);
        }
        let Some((style, vocabulary)) = style else { return output.leave_gap(Spacing::Usual) };
        if style.has_comments
            && self.random.bool()
            && let Some(&production) = self.random.choice(&vocabulary.layouts)
        {
            let size = self.random.usize(..=TOKEN_SIZE);
            return tasks.extend(self.children(production, size).into_iter().rev());
        }
        output.leave_gap(style.spacing(&mut self.random));
    }

    /// A keyword to write instead of a name.
    fn keyword_for<'t>(
        &mut self,
        symbol: SymbolId,
        style: Option<(Style, &'t Vocabulary)>,
    ) -> Option<&'t str> {
        let (style, vocabulary) = style?;
        if !style.has_keywords_as_names || !vocabulary.is_name(symbol) || self.random.bool() {
            return None;
        }
        self.random.choice(&vocabulary.keywords).map(String::as_str)
    }

    fn choose(&mut self, symbol: SymbolId, bans: BanSetId, size: usize) -> Option<ProductionId> {
        if size == 0 {
            return self.shortest.production(self.grammar, symbol, bans);
        }
        let choices: Vec<_> = self.shortest.choices(self.grammar, symbol, bans).collect();
        self.random.choice(choices)
    }

    /// Deals `size` out among the children that have a choice.
    fn children(&mut self, production: ProductionId, size: usize) -> Vec<Task<'static>> {
        let grammar = self.grammar;
        let symbols = grammar.production(production).symbols();
        let is_phrase = grammar.role(grammar.shape(production).result) == Role::Phrase;
        let has_choice =
            |&dot: &usize| !matches!(grammar.role(symbols[dot]), Role::Layout | Role::Literal);
        let open: Vec<_> = (0..symbols.len()).filter(has_choice).collect();
        let mut sizes = vec![0; symbols.len()];
        for _ in 0..size {
            if let Some(&dot) = self.random.choice(&open) {
                sizes[dot] += 1;
            }
        }
        let child = |(dot, (&symbol, size)): (usize, (&SymbolId, usize))| {
            let is_token = is_phrase && grammar.role(symbol) == Role::Token;
            let size = if is_token && size > 0 { TOKEN_SIZE } else { size };
            Task::Symbol { symbol, bans: grammar.bans.at(Item::new(production, dot)), size }
        };
        symbols.iter().zip(sizes).enumerate().map(child).collect()
    }

    /// A member that reads well. `None` for the end of the input.
    fn character(&mut self, class: &CharClass, is_random: bool, names: usize) -> Option<char> {
        let mut visible = ('!'..='~').filter(|&c| class.contains(Some(c)));
        if is_random && let Some(member) = self.random.choice(visible.clone().collect::<Vec<_>>()) {
            return Some(member);
        }
        let name = ['x', 'y', 'z'][names % 3];
        let mut usual = [name, name.to_ascii_uppercase(), '1'].into_iter().chain('a'..='z');
        let any =
            || class.ranges().iter().find_map(|&(low, high)| (low..=high).find_map(char::from_u32));
        let mut spaces = ['\n', ' '].into_iter();
        let is_member = |c: &char| class.contains(Some(*c));
        usual
            .find(is_member)
            .or_else(|| visible.next())
            .or_else(|| spaces.find(is_member))
            .or_else(any)
    }
}
