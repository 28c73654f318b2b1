//! Reads the arguments of `layout(…)`, `where(…)` and `pass(…)`.

use super::cursor::{Cursor, leading_digits};
use crate::diagnostic::Result;
use crate::syntax::{Axis, Comparator, Constraint, Corner, Datum, Operand, Passing, Tree, quoted};

/// In one row. Each nests a level deeper, without brackets.
const MOST_OPERATORS: usize = 25;

pub(super) const CORNERS: [(&str, Corner); 4] = [
    ("first", Corner::First),
    ("last", Corner::Last),
    ("left", Corner::Left),
    ("right", Corner::Right),
];
pub(super) const AXES: [(&str, Axis); 2] = [("line", Axis::Line), ("col", Axis::Col)];
const DATA: [(&str, Datum); 3] =
    [("text", Datum::Text), ("length", Datum::Length), ("value", Datum::Value)];

impl Cursor<'_> {
    pub(crate) fn constraint(&mut self) -> Result<Constraint> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.eat("||") {
            let mut all = vec![self.nested(Self::simple_constraint)?];
            while self.eat("&&") {
                all.push(self.nested(Self::simple_constraint)?);
            }
            choices.push(Constraint::All(all));
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Constraint::Any(choices) })
    }

    fn simple_constraint(&mut self) -> Result<Constraint> {
        if self.eat("!") {
            return Ok(Constraint::Not(Box::new(self.nested(Self::simple_constraint)?)));
        }
        let mut ahead = self.clone();
        if self.sees("(")
            && !(ahead.sum().is_ok() && ahead.rest().starts_with(['=', '!', '<', '>']))
        {
            self.advance(1);
            let inner = self.constraint()?;
            return self.expect(")").map(|()| inner);
        }
        let word = self.word();
        if !["", "num"].contains(&word)
            && leading_digits(word).is_empty()
            && !self.after(word.len()).rest().starts_with(|c| ".=!<>+-*/".contains(c))
        {
            return self.shorthand();
        }
        let one = self.sum()?;
        let comparator = Comparator::ALL.into_iter().find(|comparator| self.eat(comparator.text));
        Ok(Constraint::Compare(
            one,
            comparator.ok_or_else(|| self.expected("a comparison such as `==`"))?,
            self.sum()?,
        ))
    }

    /// `child(name = operand, …), …`
    pub(crate) fn passings(&mut self) -> Result<Vec<Passing>> {
        let mut passings = Vec::new();
        while passings.is_empty() || self.eat(",") {
            let child =
                self.tree()?.ok_or_else(|| self.expected("a child, as in `body(n = 3)`"))?;
            self.expect("(")?;
            passings.push(Passing { child, arguments: self.separated(")", Self::named_operand)? });
        }
        Ok(passings)
    }

    fn named_operand(&mut self) -> Result<(String, Operand)> {
        let name = self.word();
        if !name.starts_with(char::is_alphabetic) {
            return Err(self.expected("the name of a parameter"));
        }
        self.advance(name.len());
        self.expect("=")?;
        Ok((name.to_owned(), self.sum()?))
    }

    fn shorthand(&mut self) -> Result<Constraint> {
        let (start, word) = (self.clone(), self.word());
        self.advance(word.len());
        if word.starts_with("pp-") && self.eat("(") {
            self.number()?;
            self.expect(")")?;
        }
        let mut trees = Vec::new();
        while let Some(tree) = self.tree()? {
            trees.push(tree);
            self.eat(",");
        }
        let whole = Tree::named(Tree::WHOLE);
        let right_of = |tree: &Tree, corner, anchor: &Tree| {
            Constraint::between(
                (tree, corner),
                Comparator::GREATER,
                (anchor, Corner::First),
                Axis::Col,
            )
        };
        let each = |rule: &dyn Fn(&Tree) -> Constraint| {
            Constraint::All(trees[1..].iter().map(rule).collect())
        };
        Ok(match (word, &trees[..]) {
            ("align", [anchor, _, ..]) => each(&|tree| {
                Constraint::between(
                    (tree, Corner::First),
                    Comparator::EQUAL,
                    (anchor, Corner::First),
                    Axis::Col,
                )
            }),
            ("align-list" | "align", [list]) => Constraint::AlignList(list.clone()),
            ("indent", [anchor, _, ..]) => each(&|tree| right_of(tree, Corner::First, anchor)),
            ("newline-indent", [anchor, rest @ ..]) if !rest.is_empty() => {
                let below = each(&|tree| {
                    Constraint::between(
                        (tree, Corner::First),
                        Comparator::GREATER,
                        (anchor, Corner::Last),
                        Axis::Line,
                    )
                });
                Constraint::All(
                    rest.iter()
                        .map(|tree| right_of(tree, Corner::First, anchor))
                        .chain([below])
                        .collect(),
                )
            }
            ("offside", [only]) => right_of(only, Corner::Left, only),
            ("offside", [anchor, ..]) => each(&|tree| right_of(tree, Corner::Left, anchor)),
            ("single-line", _) => {
                let (first, last) =
                    (trees.first().unwrap_or(&whole), trees.last().unwrap_or(&whole));
                Constraint::between(
                    (last, Corner::Last),
                    Comparator::EQUAL,
                    (first, Corner::First),
                    Axis::Line,
                )
            }
            _ if word.starts_with("pp-") => Constraint::All(Vec::new()),
            _ => {
                let forms = "write `align a b`, `align-list a`, `indent a b`, `newline-indent a b`, \
                         `offside a`, `single-line` or a comparison";
                return Err(start
                    .error(format!("`{word}` with these arguments is no layout constraint"))
                    .note(forms));
            }
        })
    }

    fn tree(&mut self) -> Result<Option<Tree>> {
        if self.sees("\"") {
            return Ok(Some(Tree::named(&quoted(&self.string()?, '"'))));
        }
        let name = Some(leading_digits(self.rest()))
            .filter(|digits| !digits.is_empty())
            .unwrap_or(self.word());
        self.advance(name.len());
        Ok((!name.is_empty()).then(|| Tree::named(name)))
    }

    fn sum(&mut self) -> Result<Operand> {
        self.operations(['+', '-'], |cursor| cursor.operations(['*', '/'], Self::operand))
    }

    fn operations(
        &mut self,
        operators: [char; 2],
        operand: fn(&mut Self) -> Result<Operand>,
    ) -> Result<Operand> {
        let mut result = operand(self)?;
        for _ in 0..MOST_OPERATORS {
            let Some(operator) = self.peek().filter(|next| operators.contains(next)) else {
                return Ok(result);
            };
            self.advance(1);
            result = Operand::Arithmetic(Box::new(result), operator, Box::new(operand(self)?));
        }
        Err(self.error("this expression is too long"))
    }

    fn operand(&mut self) -> Result<Operand> {
        if self.eat("(") {
            let inner = self.nested(Self::sum)?;
            return self.expect(")").map(|()| inner);
        }
        if self.word() == "num" && self.after("num".len()).sees("(") {
            self.advance("num".len());
            return Ok(Operand::Number(self.argument(Self::maybe_quoted_number)?.into()));
        }
        if self.sees("'") {
            return Ok(Operand::Text(self.string()?));
        }
        let tree = self
            .tree()?
            .ok_or_else(|| self.expected("a number, or a tree such as `0.first.col`"))?;
        if !self.eat(".") {
            if tree.name.starts_with(char::is_alphabetic) {
                return Ok(Operand::Parameter(tree.name));
            }
            let number = tree.name.parse().map(Operand::Number);
            return number.map_err(|_| self.expected("`.first`, `.text` or the like"));
        }
        if let Some(datum) = self.eat_one_of(&DATA) {
            return Ok(Operand::Data(tree, datum));
        }
        let corner = self.eat_one_of(&CORNERS);
        let corner = corner.ok_or_else(|| {
            self.expected("`first`, `last`, `left`, `right`, `text`, `length` or `value`")
        })?;
        self.expect(".")?;
        let axis = self.eat_one_of(&AXES).ok_or_else(|| self.expected("`line` or `col`"))?;
        Ok(Operand::Measure(tree, corner, axis))
    }
}
