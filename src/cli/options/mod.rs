//! The arguments that several commands take. Each turns into a plain value for the layers below.

pub mod algorithm;
pub mod grammar;
pub mod input;
pub mod limits;
pub mod presentation;
pub mod search;
