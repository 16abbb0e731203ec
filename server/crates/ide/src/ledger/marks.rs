//! Files the marks of a program by their targets.

use dialects::{Code, FileRole, Mark, MarkKind, Piece, Program, SourceFile, Span, Target, shift};
use filtering::Predicate;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::census::Census;
use super::pieces::{Listed, Pieces, Turnover};
use crate::location::Location;

const HAS_FOREIGN_RULE: &str = "a file that may be run with this program has a rule for it";

#[derive(Default)]
pub(crate) struct Marks {
    /// Sorted by class, and then into the program's order.
    in_pieces: FxHashMap<Target, SmallVec<[Filed; 1]>>,
    /// The marks of whole files, which a loader gives anew each time.
    in_files: FxHashMap<Target, Vec<Found>>,
    /// The predicates that some piece has facts for.
    with_facts: FxHashSet<Predicate>,
}

/// A mark in a piece, or a rule in a companion file, which counts as two marks on its head.
#[derive(Clone, Copy)]
struct Filed {
    piece: u32,
    /// The index of the mark or rule in its piece.
    item: u32,
    class: Class,
}

/// Of the marks of one class, only the first tells anything.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Facts,
    Output,
    /// These three say whether the mark is tentative.
    Pinned(bool),
    Open(bool),
    Immovable(bool),
    ForeignRule,
}

/// A mark as it stands in its file.
#[derive(Clone)]
pub(super) struct Found {
    pub kind: MarkKind,
    pub location: Option<Location>,
    /// It only guards against what a statement with a syntax error in a member may come to mean.
    pub is_tentative: bool,
}

/// What an edit did to the marks.
#[derive(Default)]
pub(super) struct Touched {
    pub targets: FxHashSet<Target>,
    pub has_facts: bool,
}

impl Marks {
    pub(super) fn follow(
        &mut self,
        program: &Program,
        pieces: &Pieces,
        turnover: &Turnover,
        census: &mut Census,
    ) -> Touched {
        let (notation, mut touched) = (&*program.notation, Touched::default());
        let mut touch = |touched: &mut Touched, target, filed: Filed, step| {
            census.count_mark(notation, target, step);
            touched.targets.insert(target);
            touched.has_facts |= filed.class == Class::Facts;
        };
        for (id, listed) in &turnover.gone {
            file(*id, listed).for_each(|(target, filed)| touch(&mut touched, target, filed, -1));
        }
        let gone: FxHashSet<u32> = turnover.gone.iter().map(|(id, _)| *id as u32).collect();
        for target in &touched.targets {
            self.in_pieces.entry(*target).or_default().retain(|filed| !gone.contains(&filed.piece));
        }
        for (target, filed) in turnover.come.iter().flat_map(|id| file(*id, pieces.get(*id))) {
            touch(&mut touched, target, filed, 1);
            self.in_pieces.entry(target).or_default().push(filed);
        }
        touched.targets.iter().for_each(|target| self.put_in_order(*target, pieces));
        self.follow_files(program, census, &mut touched);
        touched
    }

    fn put_in_order(&mut self, target: Target, pieces: &Pieces) {
        let filed = self.in_pieces.entry(target).or_default();
        filed.sort_by_key(|filed| (filed.class, pieces.order_of(filed.piece as usize), filed.item));
        if let Target::Predicate(predicate) = target {
            match filed.first().is_some_and(|first| first.class == Class::Facts) {
                true => self.with_facts.insert(predicate),
                false => self.with_facts.remove(&predicate),
            };
        }
        if filed.is_empty() {
            self.in_pieces.remove(&target);
        }
    }

    fn follow_files(&mut self, program: &Program, census: &mut Census, touched: &mut Touched) {
        let before = std::mem::take(&mut self.in_files);
        for (file, source) in program.files.iter().enumerate() {
            for Mark { target, kind, span } in &source.marks {
                let is_tentative = is_guard(*kind) && lies_in_unfinished(source, span);
                let location = Some(Location { file, span: span.clone() });
                self.in_files.entry(*target).or_default().push(Found { kind: *kind, location, is_tentative });
            }
        }
        let gist = |found: &Found| (found.kind, found.is_tentative);
        for (target, now) in &self.in_files {
            let old = before.get(target);
            if old.is_none() {
                census.count_mark(&*program.notation, *target, 1);
            }
            if !old.is_some_and(|old| old.iter().map(gist).eq(now.iter().map(gist))) {
                touched.targets.insert(*target);
            }
        }
        for target in before.keys().filter(|target| !self.in_files.contains_key(target)) {
            census.count_mark(&*program.notation, *target, -1);
            touched.targets.insert(*target);
        }
    }

    /// Adds the marks on a target that may be the first of their kind, in the program's order.
    ///
    /// Within a file, the marks of its pieces come first, then those of the whole file, and then its rules.
    pub(super) fn collect(&self, target: Target, program: &Program, pieces: &Pieces, found: &mut Vec<Found>) {
        let mut firsts = SmallVec::<[((usize, u8), Found); 4]>::new();
        let mut rest = self.in_pieces.get(&target).map_or(&[][..], |filed| filed);
        let mut leaders = SmallVec::<[Filed; 4]>::new();
        while let Some(first) = rest.first() {
            leaders.push(*first);
            rest = &rest[rest.partition_point(|filed| filed.class == first.class)..];
        }
        leaders.sort_by_key(|filed| (pieces.order_of(filed.piece as usize), filed.item));
        for Filed { piece, item, class } in leaders {
            let (file, placed) = pieces.locate(program, piece as usize);
            let mut add = |stage, kind, span: &Span, is_tentative| {
                let location = Some(Location { file, span: shift(span, placed.start) });
                firsts.push(((file, stage), Found { kind, location, is_tentative }));
            };
            if class == Class::ForeignRule {
                for kind in [MarkKind::Pinned(HAS_FOREIGN_RULE), MarkKind::Open(HAS_FOREIGN_RULE)] {
                    add(2, kind, &placed.piece.rules[item as usize].head, false);
                }
            } else {
                let Mark { kind, span, .. } = &placed.piece.marks[item as usize];
                let is_tentative =
                    matches!(class, Class::Pinned(true) | Class::Open(true) | Class::Immovable(true));
                add(0, *kind, span, is_tentative);
            }
        }
        for mark in self.in_files.get(&target).into_iter().flatten() {
            firsts.push(((mark.location.as_ref().map_or(0, |location| location.file), 1), mark.clone()));
        }
        firsts.sort_by_key(|(order, _)| *order);
        found.extend(firsts.into_iter().map(|(_, mark)| mark));
    }

    /// Whether something, such as a script or a second grounding step, reaches every predicate.
    pub fn concern_all(&self) -> bool {
        self.in_pieces.get(&Target::All).is_some_and(|filed| !filed.is_empty())
            || self.in_files.get(&Target::All).is_some_and(|found| !found.is_empty())
    }

    pub fn with_facts(&self) -> &FxHashSet<Predicate> {
        &self.with_facts
    }

    /// The ids of the pieces that have facts for the predicate, in order. A piece may be listed twice in a row.
    pub fn fact_pieces(&self, predicate: Predicate) -> impl Iterator<Item = usize> {
        let filed = self.in_pieces.get(&Target::Predicate(predicate)).into_iter().flatten();
        filed.take_while(|filed| filed.class == Class::Facts).map(|filed| filed.piece as usize)
    }
}

/// What is filed for one piece.
fn file(id: usize, Listed { piece, role, .. }: &Listed) -> impl Iterator<Item = (Target, Filed)> {
    let filed = move |item, class| Filed { piece: id as u32, item, class };
    // What an instance file shows, and what its script does, is its own affair.
    let counts = |mark: &Mark| match (mark.kind, mark.target) {
        (MarkKind::Output, _) | (MarkKind::Pinned(_) | MarkKind::Open(_), Target::All) => {
            *role != FileRole::Instance
        }
        _ => true,
    };
    let is_tentative = *role == FileRole::Member && is_unfinished(piece);
    let marks = piece.marks.iter().zip(0..).filter(move |(mark, _)| counts(mark)).map(move |(mark, item)| {
        let class = match mark.kind {
            MarkKind::Facts => Class::Facts,
            MarkKind::Output => Class::Output,
            MarkKind::Pinned(_) => Class::Pinned(is_tentative),
            MarkKind::Open(_) => Class::Open(is_tentative),
            MarkKind::Immovable => Class::Immovable(is_tentative),
        };
        (mark.target, filed(item, class))
    });
    let texts = piece.rules.iter().zip(0..).filter(|_| *role == FileRole::Companion);
    marks.chain(texts.flat_map(move |(text, item)| {
        let heads = text.clause.rules().iter().flat_map(|rule| &rule.head);
        heads.map(move |head| (Target::Predicate(head.predicate), filed(item, Class::ForeignRule)))
    }))
}

fn is_guard(kind: MarkKind) -> bool {
    matches!(kind, MarkKind::Pinned(_) | MarkKind::Open(_) | MarkKind::Immovable)
}

/// In a member, such a piece withholds the rewrite.
fn is_unfinished(piece: &Piece) -> bool {
    piece.problems.iter().any(|problem| problem.code == Code::Syntax)
}

fn lies_in_unfinished(source: &SourceFile, span: &Span) -> bool {
    let pieces = || source.pieces_at(span).iter().filter(|placed| placed.span().contains(&span.start));
    source.role == FileRole::Member && !span.is_empty() && pieces().any(|placed| is_unfinished(&placed.piece))
}
