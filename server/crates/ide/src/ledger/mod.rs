//! Tables about one program that follow its edits piece by piece, so that no keystroke reads all of it.

mod census;
mod marks;
mod pieces;
mod status;

use dialects::{FileRole, MarkKind, Program, Target};
use filtering::Predicate;
use rustc_hash::FxHashSet;

pub(crate) use self::census::is_named;
use self::census::{Census, word};
use self::marks::{Found, Marks};
pub(crate) use self::pieces::{Pieces, Turnover};
use self::status::Configured;
pub(crate) use self::status::{Cause, Status};
use crate::project::Project;

#[derive(Default)]
pub(crate) struct Ledger {
    pub pieces: Pieces,
    pub census: Census,
    pub marks: Marks,
    configured: Configured,
    /// The ids of the pieces that have problems.
    pub faulty: FxHashSet<usize>,
    /// How many statements give answer sets a cost.
    pub costs: i32,
}

/// What an edit changed in a ledger.
pub(crate) struct News {
    /// The ledger started afresh, so `turnover` says nothing of what went.
    pub is_fresh: bool,
    pub turnover: Turnover,
    /// The predicates whose status may differ.
    pub predicates: FxHashSet<Predicate>,
    /// Whether a piece with facts came or went.
    pub has_facts: bool,
}

impl Ledger {
    /// `splices` are the loader's account of how the program differs from the last one, if it has given one.
    pub fn follow(
        &mut self,
        project: &Project,
        program: &Program,
        splices: Option<&[dialects::Splice]>,
    ) -> News {
        let is_fresh = !self.pieces.has_files_of(program) || program.files.is_empty();
        if is_fresh {
            *self = Self { pieces: Pieces::new(program), ..Self::default() };
        }
        let turnover = self.pieces.follow(program, splices.filter(|_| !is_fresh));
        let gone = turnover.gone.iter().map(|(id, listed)| (*id, listed, -1));
        for (id, listed, step) in gone.chain(turnover.come.iter().map(|id| (*id, self.pieces.get(*id), 1))) {
            let is_foreign = listed.role == FileRole::Companion;
            listed
                .clauses()
                .for_each(|clause| self.census.count_clause(&*program.notation, clause, is_foreign, step));
            self.costs += step * listed.piece.rules.iter().filter(|rule| rule.is_cost()).count() as i32;
            match step > 0 && !listed.piece.problems.is_empty() {
                true => self.faulty.insert(id),
                false => self.faulty.remove(&id),
            };
        }
        let mut marked = self.marks.follow(program, &self.pieces, &turnover, &mut self.census);
        let configured = Configured::new(project, program);
        if self.configured != configured {
            self.configured = configured;
            marked.targets.insert(Target::All);
        }

        let mut predicates: FxHashSet<Predicate> =
            std::mem::take(&mut self.census.touched).into_iter().collect();
        predicates.extend(marked.targets.into_iter().flat_map(|target| self.census.targets(target)));
        News { is_fresh, turnover, predicates, has_facts: marked.has_facts }
    }

    /// What the program, which must be the one last followed, says of a predicate. `None` if it says nothing.
    pub fn status(&self, program: &Program, predicate: Predicate) -> Option<Status> {
        let (counts, mut found) = (self.census.get(predicate)?, Vec::new());
        let unlocated = |kind| Found { kind, location: None, is_tentative: false };
        self.marks.collect(Target::Predicate(predicate), program, &self.pieces, &mut found);
        // As a filter, what only companions read would be written into a program that lacks it.
        if counts.reads > 0 && counts.reads == counts.foreign_reads {
            found.push(unlocated(MarkKind::Immovable));
        }
        self.marks.collect(Target::All, program, &self.pieces, &mut found);
        found.extend(self.configured.marks_on_all().map(unlocated));
        self.marks.collect(
            Target::Named(word(&*program.notation, predicate)),
            program,
            &self.pieces,
            &mut found,
        );
        found.extend(self.configured.marks_on(predicate).map(unlocated));

        // A statement that is being typed often spells an input's name on its way to another. It withholds the
        // rewrite in any case, so it need not change what every reader of an input that has its facts may do.
        let gives_facts =
            |mark: &Found| !mark.is_tentative && matches!(mark.kind, MarkKind::Facts | MarkKind::Open(_));
        if counts.heads == 0 && found.iter().any(gives_facts) {
            found.retain(|mark| !mark.is_tentative);
        }
        let declined = self.configured.declines(predicate);
        (declined || !found.is_empty()).then(|| {
            let mut status = Status { declined, ..Status::default() };
            found.into_iter().for_each(|mark| status.note(mark.kind, mark.location));
            status
        })
    }
}
