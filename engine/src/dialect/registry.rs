//! The list of notations. A new one is a folder beside this file, and a line at its end.

use std::path::Path;

use super::language::Language;
use super::{rascal, sdf2, sdf3};
use crate::source::SourceFile;

macro_rules! notations {
    ($($variant:ident: $name:literal, $extensions:expr, $language:expr, $example:literal;)*) => {
        /// The notations that grammars are written in.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Dialect {
            $(#[doc = concat!("`", $example, "`")] $variant,)*
        }

        impl Dialect {
            /// All of them.
            pub const ALL: &[Dialect] = &[$(Self::$variant),*];

            /// What to call it, such as `sdf3`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The extensions of its files, that of a module first.
            pub fn extensions(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &$extensions,)*
                }
            }

            pub(crate) fn language(self) -> &'static dyn Language {
                match self {
                    $(Self::$variant => &$language,)*
                }
            }
        }
    };
}

impl Dialect {
    /// The one that has the extension of this path, in either case.
    pub fn of_file(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        let has_it = |dialect: &Self| {
            dialect.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own))
        };
        Self::ALL.iter().copied().find(has_it)
    }

    /// A file with an extension that none has is read as SDF2.
    pub(crate) fn of(path: &Path) -> Self {
        Self::of_file(path).unwrap_or(Self::Sdf2)
    }

    pub(crate) fn module_extension(self) -> &'static str {
        self.extensions()[0]
    }
}

impl SourceFile {
    pub(crate) fn dialect(&self) -> Dialect {
        Dialect::of(self.path())
    }

    pub(crate) fn language(&self) -> &'static dyn Language {
        self.dialect().language()
    }
}

notations! {
    Sdf2: "sdf2", ["sdf", "def"], sdf2::Sdf2, r#"Exp "+" Exp -> Exp {cons("Add")}"#;
    Sdf3: "sdf3", ["sdf3"], sdf3::Sdf3, r#"Exp.Add = Exp "+" Exp"#;
    Rascal: "rascal", ["rsc"], rascal::Rascal, r#"syntax Exp = add: Exp "+" Exp;"#;
}
