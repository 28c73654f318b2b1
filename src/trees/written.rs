//! Reads the ATerms that people write in their tests.

/// The tokens of a notation. Notations differ in their layout, their names and their escapes.
pub trait Tokens {
    /// Takes the character if it comes next.
    fn eat(&mut self, mark: char) -> bool;

    /// Takes the name, number or string that comes next, if there is one.
    fn atom(&mut self) -> Result<Option<Atom>, Fault>;
}

pub enum Atom {
    Word(String),
    String(String),
}

#[derive(Debug)]
pub enum Fault {
    NoTerm,
    /// Neither a comma nor this bracket comes next.
    NoCloser(char),
    OpenString,
    TooDeep,
}

/// Children come before their parents, and the root is last.
pub struct WrittenTerm {
    pub nodes: Vec<Node>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub head: Head,
    /// Indexes of nodes.
    pub children: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    /// A number, or a name without brackets.
    Word(String),
    String(String),
    /// A tuple has an empty name.
    Application(String),
    List,
    /// `term{…}`. The first child is the term, and the others are its annotations.
    Annotated,
}

impl WrittenTerm {
    /// Reads one term, and leaves what comes behind it.
    pub fn read(tokens: &mut impl Tokens, most_depth: usize) -> Result<Self, Fault> {
        let mut nodes = Vec::new();
        let mut parents = Vec::new();
        let mut node = Node::begin(tokens)?;
        loop {
            if node.takes_member(tokens)? {
                parents.push(node);
                if parents.len() >= most_depth {
                    return Err(Fault::TooDeep);
                }
                node = Node::begin(tokens)?;
                continue;
            }
            let is_annotated = node.head != Head::Annotated && tokens.eat('{');
            let index = nodes.len();
            nodes.push(node);
            let parent =
                if is_annotated { Some(Node::new(Head::Annotated)) } else { parents.pop() };
            let Some(parent) = parent else { return Ok(Self { nodes }) };
            node = parent;
            node.children.push(index);
        }
    }

    pub fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The readings of a node that is `amb([…])`, as the index of their list.
    pub fn readings_of(&self, node: &Node) -> Option<usize> {
        let is_ambiguity = matches!(&node.head, Head::Application(name) if name == "amb");
        match node.children[..] {
            [list] if is_ambiguity && self.nodes[list].head == Head::List => Some(list),
            _ => None,
        }
    }
}

impl Node {
    fn new(head: Head) -> Self {
        Self { head, children: Vec::new() }
    }

    /// Reads up to its first member.
    fn begin(tokens: &mut impl Tokens) -> Result<Self, Fault> {
        if tokens.eat('[') {
            return Ok(Self::new(Head::List));
        }
        let atom = tokens.atom()?;
        let has_members = tokens.eat('(');
        Ok(Self::new(match atom {
            Some(Atom::Word(name) | Atom::String(name)) if has_members => Head::Application(name),
            None if has_members => Head::Application(String::new()),
            Some(Atom::Word(word)) => Head::Word(word),
            Some(Atom::String(text)) => Head::String(text),
            None => return Err(Fault::NoTerm),
        }))
    }

    /// Reads up to its next member, or else to its end.
    fn takes_member(&self, tokens: &mut impl Tokens) -> Result<bool, Fault> {
        let (closer, members) = match self.head {
            Head::Word(_) | Head::String(_) => return Ok(false),
            Head::Application(_) => (')', &self.children[..]),
            Head::List => (']', &self.children[..]),
            Head::Annotated => ('}', &self.children[1..]),
        };
        if tokens.eat(closer) {
            Ok(false)
        } else if members.is_empty() || tokens.eat(',') {
            Ok(true)
        } else {
            Err(Fault::NoCloser(closer))
        }
    }
}
