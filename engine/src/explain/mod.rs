//! Explains the result of a parse in the terms of the grammar's author.

mod expected;

pub use expected::{Expected, SyntaxError};
