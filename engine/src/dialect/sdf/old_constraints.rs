//! Reads layout constraints that are written as prefix terms: `eq(col(first(1)), col(first(2)))`.

use super::constraints::{AXES, CORNERS};
use super::cursor::Cursor;
use crate::diagnostic::Result;
use crate::syntax::{Comparator, Constraint, Operand, Tree};

const COMPARATORS: [(&str, &str); 5] =
    [("eq", "=="), ("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")];
const OPERATORS: [(&str, char); 4] = [("add", '+'), ("sub", '-'), ("mul", '*'), ("div", '/')];

impl Cursor<'_> {
    pub(super) fn sees_prefix_constraint(&self) -> bool {
        let word = self.word();
        let is_known = ["and", "or", "not"].contains(&word)
            || COMPARATORS.iter().any(|&(name, _)| name == word);
        is_known && self.after(word.len()).sees("(")
    }

    pub(super) fn prefix_constraint(&mut self) -> Result<Constraint> {
        if self.eat_word("not") {
            return Ok(Constraint::Not(Box::new(self.argument(Self::prefix_constraint)?)));
        }
        if self.eat_word("and") {
            return Ok(Constraint::All(self.two_arguments(Self::prefix_constraint)?.into()));
        }
        if self.eat_word("or") {
            return Ok(Constraint::Any(self.two_arguments(Self::prefix_constraint)?.into()));
        }
        let text = self.eat_one_of(&COMPARATORS);
        let comparator = Comparator::ALL.into_iter().find(|known| Some(known.text) == text);
        let comparator = comparator.ok_or_else(|| self.expected("a comparison such as `eq`"))?;
        let [one, other] = self.two_arguments(Self::prefix_operand)?;
        Ok(Constraint::Compare(one, comparator, other))
    }

    fn prefix_operand(&mut self) -> Result<Operand> {
        if self.eat_word("num") {
            return Ok(Operand::Number(self.argument(Self::maybe_quoted_number)?.into()));
        }
        if let Some(operator) = self.eat_one_of(&OPERATORS) {
            let [one, other] = self.two_arguments(Self::prefix_operand)?;
            return Ok(Operand::Arithmetic(Box::new(one), operator, Box::new(other)));
        }
        let axis = self.eat_one_of(&AXES).ok_or_else(|| self.expected("`line` or `col`"))?;
        let (tree, corner) = self.argument(|cursor| {
            let corner = cursor.eat_one_of(&CORNERS);
            let corner =
                corner.ok_or_else(|| cursor.expected("`first`, `last`, `left` or `right`"))?;
            Ok((cursor.argument(Self::prefix_tree)?, corner))
        })?;
        Ok(Operand::Measure(tree, corner, axis))
    }

    fn prefix_tree(&mut self) -> Result<Tree> {
        let number = if self.eat_word("tree") {
            self.argument(Self::maybe_quoted_number)?
        } else {
            self.maybe_quoted_number()?
        };
        Ok(Tree::named(&number.to_string()))
    }

    pub(super) fn maybe_quoted_number(&mut self) -> Result<u32> {
        let number =
            if self.sees("\"") { self.in_string(|text| text.number())? } else { self.number()? };
        number.try_into().map_err(|_| self.error("the number before this is too large"))
    }

    pub(super) fn argument<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let argument = self.nested(read)?;
        self.expect(")")?;
        Ok(argument)
    }

    fn two_arguments<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<[T; 2]> {
        self.expect("(")?;
        let first = self.nested(read)?;
        self.expect(",")?;
        let second = self.nested(read)?;
        self.expect(")")?;
        Ok([first, second])
    }
}
