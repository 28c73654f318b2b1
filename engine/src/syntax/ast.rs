//! The argument of `{ast("…")}`: the term that a production stands for.

#[derive(Clone, Debug)]
pub(crate) enum AstTemplate {
    /// `<1>` is the first child that is neither a literal nor layout. This counts from 0.
    Child(usize),
    Application(String, Vec<AstTemplate>),
    Tuple(Vec<AstTemplate>),
    List(Vec<AstTemplate>),
    /// `<conc(a, b)>`: the elements of these lists.
    Concatenation(Vec<AstTemplate>),
    String(String),
    Number(String),
}

impl AstTemplate {
    /// It and everything in it.
    pub fn parts(&self) -> Vec<&AstTemplate> {
        let members = match self {
            Self::Application(_, members)
            | Self::Tuple(members)
            | Self::List(members)
            | Self::Concatenation(members) => &members[..],
            Self::Child(_) | Self::String(_) | Self::Number(_) => &[],
        };
        members.iter().flat_map(Self::parts).chain([self]).collect()
    }
}
