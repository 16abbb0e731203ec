//! The pieces of all files in one row, so that each has an id, and the clauses that they hold.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use dialects::{FileRole, Piece, Placed, Program};
use filtering::{Clause, Row, Splice, edited, splice_all};

#[derive(Default)]
pub(crate) struct Pieces {
    files: Vec<(Arc<Path>, FileRole)>,
    row: Row<Listed>,
    /// The index in `row` at which each file starts, and that at which the last one ends.
    starts: Vec<usize>,
    /// For each clause of the analysis: the id of its piece, and its index among that piece's rules.
    clauses: Vec<[u32; 2]>,
}

pub(crate) struct Listed {
    pub piece: Arc<Piece>,
    file: u32,
    pub role: FileRole,
}

/// The pieces that an edit took and brought. An id may be among both.
pub(crate) struct Turnover {
    pub gone: Vec<(usize, Listed)>,
    pub come: Vec<usize>,
    /// What that did to the clauses.
    pub clauses: Vec<Splice<Arc<Clause>>>,
}

impl Listed {
    /// The clauses that are analysed. Those of an instance file are its own affair.
    pub fn clauses(&self) -> impl Iterator<Item = &Arc<Clause>> {
        self.piece.rules.iter().map(|text| &text.clause).filter(|_| self.role != FileRole::Instance)
    }
}

impl Pieces {
    /// For a program with these files, none of whose pieces is listed yet.
    pub fn new(program: &Program) -> Self {
        let files: Vec<_> = program.files.iter().map(|file| (file.path.clone(), file.role)).collect();
        Self { starts: vec![0; files.len() + 1], files, ..Self::default() }
    }

    pub fn has_files_of(&self, program: &Program) -> bool {
        let files = program.files.iter().map(|file| (&file.path, file.role));
        self.files.iter().map(|(path, role)| (path, *role)).eq(files)
    }

    /// Lists the program's pieces. Without the loader's splices, it compares all pieces to find what changed.
    pub fn follow(&mut self, program: &Program, splices: Option<&[dialects::Splice]>) -> Turnover {
        let runs = match splices {
            Some(splices) => self.told_runs(splices),
            None => (0..self.files.len()).map(|file| self.compared_run(program, file)).collect(),
        };
        let splices = runs.into_iter().flat_map(|(file, replaced, added)| {
            let source = &program.files[file];
            let list = |placed: &Placed| Listed {
                piece: placed.piece.clone(),
                file: file as u32,
                role: source.role,
            };
            let splice = (replaced, source.pieces[added].iter().map(list).collect());
            self.row.narrow(splice, |listed| Arc::as_ptr(&listed.piece))
        });
        let splices: Vec<Splice<Listed>> = splices.collect();
        let replaced: Vec<(Range<usize>, usize)> = (splices.iter())
            .map(|(old, new)| (self.clauses_before(old.start)..self.clauses_before(old.end), new.len()))
            .collect();
        let (gone, come) = self.row.splice(splices);
        for (file, source) in program.files.iter().enumerate() {
            self.starts[file + 1] = self.starts[file] + source.pieces.len();
        }

        let (mut ids, mut origins, mut clauses) = (come.iter(), Vec::new(), Vec::new());
        for (replaced, count) in replaced {
            let new = ids.by_ref().take(count).flat_map(|id| {
                self.row[*id].clauses().zip(0..).map(|(clause, rule)| ([*id as u32, rule], clause.clone()))
            });
            let (new_origins, new_clauses) = new.unzip();
            origins.push((replaced.clone(), new_origins));
            clauses.push((replaced, new_clauses));
        }
        splice_all(&mut self.clauses, origins);
        Turnover { gone, come, clauses }
    }

    fn told_runs(&self, splices: &[dialects::Splice]) -> Vec<Run> {
        let mut runs = Vec::new();
        for in_file in splices.chunk_by(|left, right| left.file == right.file) {
            let (mut added, mut removed) = (0, 0);
            for splice in in_file {
                let start = self.starts[splice.file] + splice.added.start + removed - added;
                runs.push((splice.file, start..start + splice.removed.len(), splice.added.clone()));
                (added, removed) = (added + splice.added.len(), removed + splice.removed.len());
            }
        }
        runs
    }

    fn compared_run(&self, program: &Program, file: usize) -> Run {
        let start = self.starts[file];
        let old: Vec<&Arc<Piece>> =
            (start..self.starts[file + 1]).map(|index| &self.row.at(index).piece).collect();
        let (replaced, new) =
            edited(&old, &program.files[file].pieces, |old, new| Arc::ptr_eq(old, &new.piece));
        (file, start + replaced.start..start + replaced.end, replaced.start..replaced.start + new.len())
    }

    /// How many clauses the pieces before this index of the row have.
    fn clauses_before(&self, index: usize) -> usize {
        self.clauses.partition_point(|[piece, _]| self.row.index_of(*piece as usize) < index)
    }

    pub fn get(&self, id: usize) -> &Listed {
        &self.row[id]
    }

    /// A key that sorts pieces into the program's order.
    pub fn order_of(&self, id: usize) -> usize {
        self.row.index_of(id)
    }

    /// The index of the piece's file, and the piece as it stands there.
    pub fn locate<'a>(&self, program: &'a Program, id: usize) -> (usize, &'a Placed) {
        let file = self.row[id].file as usize;
        (file, &program.files[file].pieces[self.row.index_of(id) - self.starts[file]])
    }

    /// Those of the pieces that lie in the file, in order.
    pub fn in_file(&self, file: usize, ids: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut ids: Vec<usize> = ids.filter(|id| self.row[*id].file as usize == file).collect();
        ids.sort_unstable_by_key(|id| self.order_of(*id));
        ids
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The id of the clause's piece, and its index among that piece's rules.
    pub fn origin(&self, clause: usize) -> (usize, usize) {
        let [piece, rule] = self.clauses[clause];
        (piece as usize, rule as usize)
    }

    /// The clauses of a file's pieces with these indices.
    pub fn clauses_of(&self, file: usize, pieces: Range<usize>) -> Range<usize> {
        self.clauses_before(self.starts[file] + pieces.start)
            ..self.clauses_before(self.starts[file] + pieces.end)
    }
}

/// A file, the indices in the row of pieces that went, and the indices in the file of those that took their place.
type Run = (usize, Range<usize>, Range<usize>);
