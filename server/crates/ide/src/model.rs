//! One program at one moment, with its analysis.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dialects::{
    Dialect, FileRole, Finding, Occurrence, Placed, Program, RuleText, SourceFile, Span, Splice, Style,
    Target, shift,
};
use filtering::{Analysis, Assumption, Options, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::findings::{Breach, Evidence};
use crate::freezing::Frozen;
use crate::ledger::{Ledger, Status, is_named};
use crate::line_index::LineIndex;
use crate::lints::{Lint, Linter, Review};
use crate::logic::Logic;
use crate::project::Project;
use crate::theory::Configured;

/// Files are named by their index.
pub struct Model {
    pub(crate) project: Arc<Project>,
    pub(crate) program: Program,
    /// The members that are never edited, each with the reason.
    pub(crate) frozen: Frozen,
    /// What the loader found beside the problems of its program, each with its file.
    pub(crate) findings: Vec<(usize, Finding)>,
    pub(crate) ledger: Ledger,
    pub(crate) analysis: Analysis,
    pub(crate) configured: Configured,
    pub(crate) breaches: OnceLock<Vec<Breach>>,
    /// What the facts in sight say of the assumptions that were asked about.
    pub(crate) evidence: Mutex<FxHashMap<Assumption, Evidence>>,
    linter: Mutex<Linter>,
    /// The lints on predicates that nothing defines, each with its file and the offset that its span counts from.
    pub(crate) undefined: OnceLock<Vec<(usize, usize, Lint)>>,
    /// The review that was last asked for.
    pub(crate) review: Mutex<Option<Arc<Review>>>,
    pub(crate) style: OnceLock<Style>,
    lines: Vec<OnceLock<LineIndex>>,
    mentioned: OnceLock<Vec<Predicate>>,
}

/// What one model of a program hands on to the next. An edit changes the program, and the tables then follow it.
pub(crate) struct Draft {
    pub program: Program,
    pub frozen: Frozen,
    pub findings: Vec<(usize, Finding)>,
    ledger: Ledger,
    linter: Linter,
}

/// A clause, and where it is written.
#[derive(Clone, Copy)]
pub(crate) struct RuleAt<'a> {
    pub clause: usize,
    pub file: usize,
    pub placed: &'a Placed,
    pub text: &'a RuleText,
    /// The text of its piece.
    pub source: &'a str,
}

impl Draft {
    pub fn new(program: Program) -> Self {
        Self {
            program,
            frozen: Frozen::new(),
            findings: Vec::new(),
            ledger: Ledger::default(),
            linter: Linter::default(),
        }
    }

    /// `splices` say how the program has changed, if that is known. A cancelled analysis gives the draft back.
    pub fn analyze(
        mut self,
        project: Arc<Project>,
        splices: Option<&[Splice]>,
        logic: &mut Logic,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Model, Box<Self>> {
        let news = self.ledger.follow(&project, &self.program, splices);
        self.linter.follow(&news);
        let outcome = logic.analyze((&project, &self.program, &self.ledger), news, options, cancelled);
        let Ok((analysis, configured)) = outcome else { return Err(Box::new(self)) };
        let Self { program, frozen, findings, ledger, linter } = self;
        Ok(Model {
            lines: program.files.iter().map(|_| OnceLock::new()).collect(),
            project,
            program,
            frozen,
            findings,
            ledger,
            analysis,
            configured,
            breaches: OnceLock::new(),
            evidence: Mutex::default(),
            linter: Mutex::new(linter),
            undefined: OnceLock::new(),
            review: Mutex::default(),
            style: OnceLock::new(),
            mentioned: OnceLock::new(),
        })
    }
}

impl Model {
    /// `None` if a panic has left the linter half updated.
    pub(crate) fn into_draft(self) -> Option<Draft> {
        let Self { program, frozen, ledger, linter, .. } = self;
        Some(Draft { program, frozen, findings: Vec::new(), ledger, linter: linter.into_inner().ok()? })
    }

    /// The linter, once it has examined every piece.
    pub(crate) fn linter(&self) -> MutexGuard<'_, Linter> {
        let mut linter = self.linter.lock().unwrap_or_else(PoisonError::into_inner);
        linter.catch_up(self.dialect(), &self.program, &self.ledger.pieces);
        linter
    }

    pub fn dialect(&self) -> &'static Dialect {
        self.project.dialect
    }

    /// The files of the program proper.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        (0..self.program.files.len()).filter(|file| self.program.files[*file].role == FileRole::Member)
    }

    pub fn member(&self, path: &Path) -> Option<usize> {
        self.members().find(|file| **self.path(*file) == *path)
    }

    /// Whether a rewrite may change the file.
    pub(crate) fn is_editable(&self, file: usize) -> bool {
        self.file(file).role == FileRole::Member && !self.frozen.contains_key(&file)
    }

    /// Of any file that is read with the program.
    pub fn file_index(&self, path: &Path) -> Option<usize> {
        self.program.files.iter().position(|file| *file.path == *path)
    }

    pub fn path(&self, file: usize) -> &Arc<Path> {
        &self.file(file).path
    }

    pub fn text(&self, file: usize) -> &Arc<str> {
        &self.file(file).text
    }

    pub fn lines(&self, file: usize) -> &LineIndex {
        self.lines[file].get_or_init(|| LineIndex::new(self.text(file).clone()))
    }

    pub(crate) fn file(&self, file: usize) -> &SourceFile {
        &self.program.files[file]
    }

    pub(crate) fn status(&self, predicate: Predicate) -> Option<Status> {
        self.ledger.status(&self.program, predicate)
    }

    /// Every predicate of the program, those in rules first.
    pub(crate) fn predicates(&self) -> &[Predicate] {
        self.mentioned.get_or_init(|| {
            let mut all = predicates_in_rules(&self.program);
            let in_rules: FxHashSet<Predicate> = all.iter().copied().collect();
            let mut others = self.ledger.census.targets(Target::All);
            others.retain(|other| !in_rules.contains(other));
            others.sort();
            all.extend(others);
            all
        })
    }

    /// The predicates that `name` or `name/arity` stands for.
    pub fn named(&self, name: &str) -> impl Iterator<Item = Predicate> {
        self.predicates().iter().copied().filter(move |predicate| is_named(*predicate, name))
    }

    /// A predicate as messages name it.
    pub fn label(&self, predicate: Predicate) -> String {
        self.program.notation.predicate(predicate)
    }

    /// The piece with this id in the ledger, and the index of its file.
    pub(crate) fn placed(&self, id: usize) -> (usize, &Placed) {
        self.ledger.pieces.locate(&self.program, id)
    }

    pub(crate) fn rule(&self, clause: usize) -> RuleAt<'_> {
        let (piece, rule) = self.ledger.pieces.origin(clause);
        let (file, placed) = self.placed(piece);
        RuleAt {
            clause,
            file,
            placed,
            text: &placed.piece.rules[rule],
            source: &self.text(file)[placed.span()],
        }
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleAt<'_>> {
        (0..self.ledger.pieces.clause_count()).map(|clause| self.rule(clause))
    }

    /// The clauses of the pieces that overlap or touch the span.
    pub(crate) fn clauses_in(&self, file: usize, span: &Span) -> std::ops::Range<usize> {
        let pieces = &self.file(file).pieces;
        let first = pieces.partition_point(|placed| placed.span().end < span.start);
        let end = pieces.partition_point(|placed| placed.start <= span.end);
        self.ledger.pieces.clauses_of(file, first..end)
    }

    /// The rules that overlap or touch the span.
    pub(crate) fn rules_in(&self, file: usize, span: Span) -> impl Iterator<Item = RuleAt<'_>> {
        self.clauses_in(file, &span)
            .map(|clause| self.rule(clause))
            .filter(move |rule| touches(&rule.span(), &span))
    }
}

impl<'a> RuleAt<'a> {
    pub fn span(&self) -> Span {
        shift(&self.text.span, self.placed.start)
    }

    pub fn head(&self) -> Span {
        shift(&self.text.head, self.placed.start)
    }

    pub fn heads(&self) -> impl Iterator<Item = &'a filtering::Atom> + use<'a> {
        self.text.clause.rules().iter().flat_map(|rule| &rule.head)
    }
}

pub(crate) fn absolute(symbol: &Occurrence, placed: &Placed) -> Occurrence {
    Occurrence {
        span: shift(&symbol.span, placed.start),
        extent: shift(&symbol.extent, placed.start),
        ..*symbol
    }
}

pub(crate) fn touches(left: &Span, right: &Span) -> bool {
    left.start <= right.end && right.start <= left.end
}

fn predicates_in_rules(program: &Program) -> Vec<Predicate> {
    let files = program.files.iter().filter(|file| file.role != FileRole::Instance);
    let texts = files.flat_map(|file| &file.pieces).flat_map(|placed| &placed.piece.rules);
    let (mut seen, mut all) = (FxHashSet::default(), Vec::new());
    for rule in texts.flat_map(|text| text.clause.rules()) {
        let mut add =
            |atom: &filtering::Atom| all.extend(seen.insert(atom.predicate).then_some(atom.predicate));
        rule.head.iter().for_each(&mut add);
        rule.walk_atoms(&mut add);
    }
    all
}
