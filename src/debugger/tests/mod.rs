//! The debugger as a user meets it: keys in, screens out.

mod asking;
mod conditions;
mod driver;
mod editing;
mod other_parsers;
mod prompts;
mod real_file;
mod robustness;
mod sample;
mod stepping;
mod tasks;
mod teaching;
mod words;
