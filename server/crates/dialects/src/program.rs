//! A program as every dialect delivers it.

use std::path::Path;
use std::sync::Arc;

use filtering::{Atom, Checks, Clause, Order, Predicate, Reasoned, Rule, Symbol, Term};
use rustc_hash::FxHashMap;

use crate::form::Statement;
use crate::{Code, Notation, Occurrence, Problem};

/// Bytes of text. Within a [`Piece`] they count from its start, so that it can move.
pub type Span = std::ops::Range<usize>;

pub fn shift(span: &Span, by: usize) -> Span {
    span.start + by..span.end + by
}

pub struct Program {
    pub files: Vec<SourceFile>,
    /// The program chooses no outputs, so the engine prints every derived predicate.
    pub shows_everything: bool,
    /// The order in which the engine compares integers.
    pub integers: Order,
    pub notation: Arc<dyn Notation>,
}

pub struct SourceFile {
    pub path: Arc<Path>,
    pub text: Arc<str>,
    pub role: FileRole,
    /// In order, and without overlap.
    pub pieces: Vec<Placed>,
    /// What was found by looking beyond one piece. Its spans count from the start of the file.
    pub marks: Vec<Mark>,
    pub problems: Vec<Problem>,
    /// The index of the file that each [`Name::File`](crate::Name::File) in this one stands for.
    pub includes: FxHashMap<Symbol, usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    /// Part of the program: the only kind that is edited, and whose problems count.
    Member,
    /// May be run with the program. Its reads count, and what it defines is pinned and open.
    Companion,
    /// May supply facts. Its rules and outputs do not count.
    Instance,
}

#[derive(Clone)]
pub struct Placed {
    pub start: usize,
    pub piece: Arc<Piece>,
}

/// What a stretch of text means. It is one statement with the comments before it, as a rule.
#[derive(Clone, Default)]
pub struct Piece {
    pub len: usize,
    pub rules: Vec<RuleText>,
    /// The facts that pruning may delete, each with the span of its statement.
    pub facts: Vec<(Atom, Span)>,
    pub marks: Vec<Mark>,
    pub symbols: Vec<Occurrence>,
    pub problems: Vec<Problem>,
    pub comments: Vec<Span>,
    /// A run of ground facts, of which only `marks` is filled in. [`Program::detail`] has the rest.
    pub is_data: bool,
}

/// A clause, and where its parts are written. An atom's `place` is the start of its name.
#[derive(Clone)]
pub struct RuleText {
    pub clause: Arc<Clause>,
    /// The whole statement.
    pub span: Span,
    /// The head, or what stands in its place.
    pub head: Span,
    /// What this is to a reader: "rule", "constraint", "#show".
    pub noun: &'static str,
    /// Needed unless the clause's gate refuses every change.
    pub body: Option<Body>,
    /// The name of each variable, as written. One that stands for a term has none.
    pub variables: Arc<[Option<Symbol>]>,
    /// How the user wrote the head's compound arguments.
    pub spellings: Vec<(Term, Span)>,
    /// The instance that it stands in, such as `outer.inner.`. Names are written as seen from there.
    pub scope: Symbol,
}

#[derive(Clone)]
pub struct Body {
    /// One for each of the clause's body literals that has a text of its own; those come first.
    pub literals: Vec<Span>,
    /// The end of a literal that a comma would extend, and which is followed by a semicolon instead.
    pub open_ends: Vec<usize>,
    /// The body is a disjunction, and needs parentheses before a filter can be added.
    pub needs_parentheses: bool,
    /// Every occurrence of the variables that become `_` if a removal leaves them one, by variable.
    pub occurrences: Vec<(u32, Span)>,
}

/// A fact about predicates that their rules do not tell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub target: Target,
    pub kind: MarkKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Predicate(Predicate),
    /// Of any arity.
    Named(Symbol),
    All,
}

/// A reason finishes the sentence "… because": "it heads a choice".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    Output,
    /// `flt = ⊤`. What its rules ensure is still relied on, unless it is open too.
    Pinned(&'static str),
    Open(&'static str),
    /// It has facts: an input, or open if it has rules too.
    Facts,
    /// An input that must not be pushed as a filter.
    Immovable,
}

impl Mark {
    pub fn new(predicate: Predicate, kind: MarkKind, span: Span) -> Self {
        Self { target: Target::Predicate(predicate), kind, span }
    }
}

/// Each head gets a copy of its rule's body, up to this much text in all.
const MAX_REPEATED_BYTES: usize = 1 << 20;

/// What to say of a rule whose heads would copy too much. Its dialect then pins what it mentions.
pub(crate) fn too_many_heads(heads: usize, body_bytes: usize, span: Span) -> Option<Problem> {
    let message = "this rule has too many heads for its length, so what it mentions is not filtered";
    (heads.saturating_sub(1) * body_bytes > MAX_REPEATED_BYTES)
        .then(|| Problem::new(Code::Limit, span, message))
}

impl Piece {
    /// A program keeps a piece for each statement, so spare room in them adds up.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.rules.iter_mut().for_each(|text| text.spellings.shrink_to_fit());
        self.rules.shrink_to_fit();
        self.facts.shrink_to_fit();
        self.marks.shrink_to_fit();
        self.symbols.shrink_to_fit();
        self.comments.shrink_to_fit();
    }

    /// Stands in for a rule that is not lowered: nothing is assumed of its atoms, or asked of them.
    pub(crate) fn give_up(&mut self, problem: Problem, statement: &Statement) {
        let mut predicates: Vec<Predicate> = Vec::new();
        statement.walk(&mut |literal| predicates.extend(literal.atoms().map(|atom| atom.meaning.predicate)));
        predicates.sort();
        predicates.dedup();
        let reason = "a rule that is too large to read mentions it";
        for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason), MarkKind::Immovable] {
            self.marks
                .extend(predicates.iter().map(|predicate| Mark::new(*predicate, kind, problem.span.clone())));
        }
        self.problems.push(problem);
    }
}

/// Makes the clause for a text with these instances. The rules must be those that the statements derive.
pub(crate) fn clause(
    statements: Vec<Statement>,
    rules: Vec<Rule>,
    checks: impl Checks + 'static,
) -> Arc<Clause> {
    Clause::with_source(rules, Reasoned::new(checks), Some(Box::new(statements.into_boxed_slice())))
}

impl RuleText {
    /// Whether the statement gives answer sets a cost.
    #[doc(hidden)] // Internal: the rewrites in `ide` read it.
    pub fn is_cost(&self) -> bool {
        matches!(self.noun, "optimisation" | "weak constraint")
    }

    /// Its form in each instance of its text.
    #[doc(hidden)] // Internal: the rewrites in `ide` read it.
    pub fn statements(&self) -> &[Statement] {
        self.clause.source::<Box<[Statement]>>().map_or(&[], |statements| statements)
    }
}

impl Placed {
    pub fn span(&self) -> Span {
        self.start..self.start + self.piece.len
    }
}

impl SourceFile {
    pub fn new(path: Arc<Path>, text: Arc<str>, role: FileRole, pieces: Vec<Placed>) -> Self {
        Self {
            path,
            text,
            role,
            pieces,
            marks: Vec::new(),
            problems: Vec::new(),
            includes: FxHashMap::default(),
        }
    }

    /// The pieces that overlap or touch the span.
    pub fn pieces_at(&self, span: &Span) -> &[Placed] {
        let first = self.pieces.partition_point(|placed| placed.span().end < span.start);
        let count = self.pieces[first..].partition_point(|placed| placed.start <= span.end);
        &self.pieces[first..first + count]
    }
}

impl Program {
    /// The piece with its facts and symbols, which for data are read only now.
    pub fn detail(&self, file: &SourceFile, placed: &Placed) -> Arc<Piece> {
        match placed.piece.is_data {
            true => Arc::new(self.notation.read_data(&file.text[placed.span()])),
            false => placed.piece.clone(),
        }
    }
}
