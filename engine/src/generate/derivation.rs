//! Derives texts from productions. It obeys priorities; restrictions and rejects are left to a parse.

use std::ops::Range;

use super::shortest::Shortest;
use crate::char_class::CharClass;
use crate::grammar::{BanSetId, Grammar, Item, ProductionId, Role, SymbolId, layout};

/// How many choices inside one token may be random.
const TOKEN_SIZE: usize = 5;
/// Empty productions can double the size of the shortest phrase at each level.
const MOST_STEPS: usize = 200_000;

/// A derived text.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub text: String,
    /// The bytes of the phrase that was asked for.
    focus: Range<usize>,
}

impl Sample {
    pub fn phrase(&self) -> &str {
        self.text[self.focus.clone()].trim()
    }
}

/// What is left to do. A `size` counts the choices that are random; all others are the shortest.
enum Task {
    /// The production at this depth of the path.
    OnPath(usize),
    Symbol {
        symbol: SymbolId,
        bans: BanSetId,
        size: usize,
    },
    StartFocus,
    EndFocus,
}

/// The productions that a text must use.
struct Plan {
    /// From the top down.
    path: Vec<Item>,
    innermost: ProductionId,
    /// The depth at which the focus lies. Only there and below are choices random.
    focus: usize,
    size: usize,
}

pub(crate) struct Deriver<'a> {
    grammar: &'a Grammar,
    shortest: Shortest,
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
            shortest: Shortest::new(grammar),
            space,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    pub fn space(&self) -> Option<char> {
        self.space
    }

    pub fn is_usable(&self, production: ProductionId) -> bool {
        self.shortest.path_to(production).is_some()
    }

    pub fn shortest_text(&mut self, symbol: SymbolId) -> Option<String> {
        let task = Task::Symbol { symbol, bans: BanSetId::NONE, size: 0 };
        let plan = Plan { path: Vec::new(), innermost: self.grammar.top(), focus: 0, size: 0 };
        Some(self.derive(task, &plan)?.text)
    }

    /// The shortest sentence around a phrase of `production`, in which about `size` choices are random.
    pub fn sentence(&mut self, production: ProductionId, size: usize) -> Option<Sample> {
        let path = self.shortest.path_to(production)?;
        let plan = Plan { focus: path.len(), path, innermost: production, size };
        self.derive(Task::OnPath(0), &plan)
    }

    /// The shortest sentence with `child` at `place`, whether or not a priority bans it there.
    pub fn nested(&mut self, place: Item, child: ProductionId) -> Option<Sample> {
        let mut path = self.shortest.path_to(place.production)?;
        let focus = path.len();
        path.push(place);
        self.derive(Task::OnPath(0), &Plan { path, innermost: child, focus, size: 0 })
    }

    fn derive(&mut self, first: Task, plan: &Plan) -> Option<Sample> {
        let mut output = Output::default();
        let mut tasks = vec![first];
        for _ in 0..MOST_STEPS {
            match tasks.pop() {
                None => return Some(Sample { text: output.text, focus: output.focus }),
                Some(Task::StartFocus) => output.focus.start = output.text.len(),
                Some(Task::EndFocus) => output.focus.end = output.text.len(),
                Some(Task::OnPath(depth)) => self.follow_path(plan, depth, &mut tasks),
                Some(Task::Symbol { symbol, bans, size }) => {
                    if let Some(class) = self.grammar.class(symbol) {
                        let character = self.character(class, size > 0, output.names);
                        output.push(character, class, self.space);
                    } else if self.grammar.role(symbol) == Role::Layout {
                        output.wants_space = true;
                        output.needs_space |= !self.grammar.is_nullable(symbol);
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

    fn follow_path(&mut self, plan: &Plan, depth: usize, tasks: &mut Vec<Task>) {
        let place = plan.path.get(depth);
        let production = place.map_or(plan.innermost, |place| place.production);
        let size = if depth >= plan.focus { plan.size } else { 0 };
        let mut children = self.children(production, size);
        if let Some(place) = place {
            children[place.dot()] = Task::OnPath(depth + 1);
        }
        if depth == plan.focus {
            children.insert(0, Task::StartFocus);
            children.push(Task::EndFocus);
        }
        tasks.extend(children.into_iter().rev());
    }

    fn choose(&mut self, symbol: SymbolId, bans: BanSetId, size: usize) -> Option<ProductionId> {
        if size == 0 {
            return self.shortest.production(self.grammar, symbol, bans);
        }
        let choices: Vec<_> = self.shortest.choices(self.grammar, symbol, bans).collect();
        self.random.choice(choices)
    }

    /// Deals `size` out among the children that have a choice.
    fn children(&mut self, production: ProductionId, size: usize) -> Vec<Task> {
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

#[derive(Default)]
struct Output {
    text: String,
    focus: Range<usize>,
    wants_space: bool,
    needs_space: bool,
    /// How many letters of names it has, so that neighbours differ.
    names: usize,
}

impl Output {
    fn push(&mut self, character: Option<char>, class: &CharClass, space: Option<char>) {
        let Some(character) = character else { return };
        let is_apart = self.text.chars().next_back().is_some_and(|last| !is_tight(last, character));
        if self.needs_space || self.wants_space && is_apart {
            self.text.extend(space);
        }
        self.wants_space = false;
        self.needs_space = false;
        self.names += usize::from(class.contains(Some('x')) && class.contains(Some('y')));
        self.text.push(character);
    }
}

/// Whether people write these two without a space between them.
fn is_tight(before: char, after: char) -> bool {
    let ends_operand = before.is_alphanumeric() || ")]".contains(before);
    let starts_operand = after.is_alphanumeric() || after == ')';
    ends_operand && ",;)]".contains(after) || "([".contains(before) && starts_operand
}
