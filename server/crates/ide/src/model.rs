//! One program at one moment, with its analysis.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use dialects::{
    Dialect, FileRole, Name, Occurrence, Placed, Problem, Program, RuleText, SourceFile, Span, Style, shift,
};
use filtering::{Analysis, Options, Predicate};
use rustc_hash::FxHashSet;

use crate::lints::Lints;
use crate::logic::Logic;
use crate::status::{Status, Statuses, is_named, statuses};
use crate::workspace::Frozen;
pub(crate) use crate::workspace::Project;
use crate::{Error, LineIndex, theory};

/// Files are named by their index.
pub struct Model {
    pub(crate) project: Arc<Project>,
    pub(crate) program: Program,
    /// The members that are never edited, each with the reason.
    pub(crate) frozen: Frozen,
    pub(crate) analysis: Analysis,
    /// Where the configuration does not fit this program.
    pub(crate) config_problems: Vec<Problem>,
    /// For each clause of the analysis: the indices of its file, its piece there and its rule there.
    places: Vec<[u32; 3]>,
    statuses: Statuses,
    pub(crate) style: OnceLock<Style>,
    pub(crate) lints: Lints,
    lines: Vec<OnceLock<LineIndex>>,
    mentioned: OnceLock<Vec<Predicate>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: usize,
    pub span: Span,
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

impl Model {
    pub(crate) fn new(
        project: Arc<Project>,
        program: Program,
        frozen: Frozen,
        logic: &mut Logic,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Self, Error> {
        let (mut clauses, mut places) = (Vec::new(), Vec::new());
        for (file, source) in
            (0..).zip(&program.files).filter(|(_, source)| source.role != FileRole::Instance)
        {
            for (piece, placed) in (0..).zip(&source.pieces) {
                places.extend((0..placed.piece.rules.len() as u32).map(|rule| [file, piece, rule]));
                clauses.extend(placed.piece.rules.iter().map(|text| &text.clause));
            }
        }
        logic.set_clauses(&clauses);
        let statuses = statuses(&project, &program, logic);
        logic.program.roles =
            statuses.iter().map(|(predicate, status)| (*predicate, status.role())).collect();
        let config_problems;
        (logic.program.theory, config_problems) = theory::configured(&project, &program, logic, &statuses);
        logic.program.theory.names_may_be_integers = program.notation.names_may_be_integers();
        logic.analyzer.set_sample(logic.sampler.sample(&program, &statuses));
        let analysis =
            logic.analyzer.analyze(&logic.program, options, cancelled).map_err(|_| Error::Cancelled)?;
        let lines = program.files.iter().map(|_| OnceLock::new()).collect();
        Ok(Self {
            project,
            program,
            frozen,
            analysis,
            config_problems,
            places,
            statuses,
            lines,
            style: OnceLock::new(),
            lints: Lints::default(),
            mentioned: OnceLock::new(),
        })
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

    pub(crate) fn status(&self, predicate: Predicate) -> Option<&Status> {
        self.statuses.get(&predicate)
    }

    /// Every predicate of the program, those in rules first.
    pub(crate) fn predicates(&self) -> &[Predicate] {
        self.mentioned.get_or_init(|| {
            let mut all = predicates_in_rules(&self.program);
            let in_rules: FxHashSet<Predicate> = all.iter().copied().collect();
            let mut others: Vec<_> = self.statuses.keys().filter(|other| !in_rules.contains(other)).collect();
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

    pub(crate) fn rule(&self, clause: usize) -> RuleAt<'_> {
        let [file, piece, rule] = self.places[clause].map(|index| index as usize);
        let placed = &self.file(file).pieces[piece];
        RuleAt {
            clause,
            file,
            placed,
            text: &placed.piece.rules[rule],
            source: &self.text(file)[placed.span()],
        }
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = RuleAt<'_>> {
        (0..self.places.len()).map(|clause| self.rule(clause))
    }

    /// The clauses of the pieces that overlap or touch the span.
    pub(crate) fn clauses_in(&self, file: usize, span: &Span) -> std::ops::Range<usize> {
        let count = |is_before: &dyn Fn(Span) -> bool| {
            self.places.partition_point(|[other, piece, _]| {
                let other = *other as usize;
                other < file || (other == file && is_before(self.file(file).pieces[*piece as usize].span()))
            })
        };
        count(&|piece| piece.end < span.start)..count(&|piece| piece.start <= span.end)
    }

    /// The rules that overlap or touch the span.
    pub(crate) fn rules_in(&self, file: usize, span: Span) -> impl Iterator<Item = RuleAt<'_>> {
        self.clauses_in(file, &span)
            .map(|clause| self.rule(clause))
            .filter(move |rule| touches(&rule.span(), &span))
    }

    pub(crate) fn predicates_at(&self, file: usize, offset: usize) -> Vec<(Predicate, Span)> {
        let predicate = |symbol: Occurrence| match symbol.name {
            Name::Predicate(predicate) => Some((predicate, symbol.span)),
            _ => None,
        };
        self.index().all_at(self.file(file), offset).into_iter().filter_map(predicate).collect()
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
