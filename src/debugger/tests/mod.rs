//! The debugger as a user meets it: keys in, screens out.

mod asking;
mod driver;
mod editing;
mod robustness;
mod stepping;
mod teaching;
