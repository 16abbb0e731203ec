//! What can be wrong with a program, or worth a remark.

use crate::{Edit, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// Further places, each with the index of its file in the program and what is there.
    pub related: Vec<(usize, Span, String)>,
    pub fixes: Vec<Fix>,
}

/// A repair, with positions that count as the problem's span does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

const ADD_DOT: &str = "Add the missing `.`";

impl Fix {
    /// The fix that ends statements with these edits.
    #[doc(hidden)] // Internal: `ide` joins those of a file.
    pub fn adding_dots(edits: Vec<Edit>) -> Self {
        let title = if edits.len() == 1 {
            ADD_DOT.to_owned()
        } else {
            format!("Add all {} missing dots", edits.len())
        };
        Self { title, edits }
    }

    #[doc(hidden)] // Internal: `ide` joins those of a file.
    pub fn adds_dots(&self) -> bool {
        self.title == ADD_DOT || self.title.ends_with(" missing dots")
    }
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, span, message: message.into(), related: Vec::new(), fixes: Vec::new() }
    }

    pub fn with_fix(mut self, title: impl Into<String>, edit: Edit) -> Self {
        self.fixes.push(Fix { title: title.into(), edits: vec![edit] });
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

macro_rules! codes {
    ($($variant:ident $id:literal $severity:ident,)*) => {
        /// Each has an entry in `docs/diagnostics.md`. Its id never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code { $($variant),* }

        impl Code {
            pub const ALL: &[Code] = &[$(Self::$variant),*];

            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity),* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Error,
    OtherLanguage "other-language" Information,
    MissingInclude "missing-include" Error,
    Encoding "encoding" Error,
    LineEnds "line-ends" Warning,
    Limit "limit" Warning,
    SearchCutShort "search-cut-short" Information,
    Configuration "configuration" Warning,
    UnsafeVariable "unsafe-variable" Error,
    UndeclaredRelation "undeclared-relation" Error,
    UnknownComponent "unknown-component" Error,
    MissingMacro "missing-macro" Information,
    WrongArity "wrong-arity" Error,
    Unstratified "unstratified" Error,
    UnknownPrefix "unknown-prefix" Error,
    UnboundedRecursion "unbounded-recursion" Warning,
    UndefinedOutput "undefined-output" Warning,
    MisspeltPredicate "misspelt-predicate" Warning,
    Contradiction "contradiction" Warning,
    SingleUseVariable "single-use-variable" Hint,
    NeedsAcyclicData "needs-acyclic-data" Hint,
    PushFilters "push-filters" Hint,
    UnneededRule "unneeded-rule" Hint,
    NoOutputs "no-outputs" Hint,
}

impl Code {
    pub fn by_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.id() == id)
    }

    /// Whether such a problem means that part of the program was not read.
    pub fn withholds_rewrite(self) -> bool {
        matches!(self, Self::Syntax | Self::OtherLanguage | Self::MissingInclude | Self::LineEnds)
    }
}
