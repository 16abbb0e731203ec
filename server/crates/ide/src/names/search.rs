//! Follows a name through a program, and through every other program that shares a file with it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use dialects::{FileRole, Name, Namespaces, Occurrence, Placed, Program, SourceFile, Span, Target, Usage};
use rustc_hash::FxHashSet;

use super::{Index, whole_words};
use crate::Reader;

/// The search gives up when it has read this many other programs.
const MAX_PROGRAMS: usize = 200;

#[derive(Clone)]
pub(crate) struct Query {
    pub names: FxHashSet<Name>,
    /// How they are written, which a text must hold to be worth a closer look.
    pub word: String,
    /// The only place to look, for a variable.
    pub scope: Option<Span>,
    /// The most runs of facts to read in each file.
    pub runs: usize,
    /// Also follow the names that cannot be renamed apart from these.
    pub follows_ties: bool,
}

impl Query {
    /// For what [`Index::at`] found.
    pub fn new(file: &SourceFile, found: &[Occurrence], runs: usize) -> Option<Self> {
        let first = found.first()?;
        // Strictly inside the name, only its own piece is touched.
        let piece = file.pieces_at(&(first.span.end..first.span.end)).first().map(Placed::span);
        let inside = piece.map(|piece| piece.start + 1..piece.end.saturating_sub(1).max(piece.start + 1));
        Some(Self {
            names: found.iter().map(|symbol| symbol.name).collect(),
            word: file.text[first.span.clone()].to_owned(),
            scope: inside.filter(|_| matches!(first.name, Name::Variable(..))),
            runs,
            follows_ties: false,
        })
    }

    pub(super) fn may_be_in_facts(&self, file: &SourceFile, placed: &Placed) -> bool {
        let has_facts =
            |predicate| placed.piece.marks.iter().any(|mark| mark.target == Target::Predicate(predicate));
        self.names.iter().any(|name| match name {
            Name::Predicate(predicate) => has_facts(*predicate),
            Name::Variable(..) => false,
            _ => file.text[placed.span()].contains(&self.word),
        })
    }
}

/// Places in one file, in order.
pub struct Sites {
    pub path: Arc<Path>,
    pub text: Arc<str>,
    pub spans: Vec<Span>,
}

pub(crate) struct Search {
    pub query: Query,
    /// For each file with an occurrence: its text, and the occurrences in order.
    pub found: BTreeMap<Arc<Path>, (Arc<str>, Vec<Occurrence>)>,
    /// The other programs that the name reaches.
    pub others: Vec<Program>,
    /// The files that have the word and were not followed, since they may or may not be run with those that were.
    pub doubtful: BTreeSet<Arc<Path>>,
    pub is_cut_short: bool,
}

impl Search {
    /// In one program, from its file `origin`.
    pub fn within(index: &Index, origin: &SourceFile, query: Query) -> Self {
        let mut search = Self {
            query,
            found: BTreeMap::new(),
            others: Vec::new(),
            doubtful: BTreeSet::new(),
            is_cut_short: false,
        };
        match search.query.scope {
            Some(_) => search.add(origin, index.find(origin, &search.query)),
            None => search.join(index),
        }
        search
    }

    /// Goes on into the other programs that have one of the occurrences.
    pub fn widen(&mut self, reader: &mut Reader, index: &Index) {
        if self.query.scope.is_some() {
            return;
        }
        let doubtful = index.program.files.iter().filter(|file| self.is_in_doubt(file));
        self.doubtful = doubtful.map(|file| file.path.clone()).collect();
        let mut waiting = self.other_programs(reader, index);
        while let Some(next) =
            waiting.iter().position(|program| self.reaches(&Index::new(program, index.lexicon)))
        {
            let (program, names) = (waiting.swap_remove(next), self.query.names.len());
            self.join(&Index::new(&program, index.lexicon));
            self.others.push(program);
            if self.query.names.len() > names {
                waiting.append(&mut self.others);
                self.join(index);
            }
        }
        // A program that was not reached may still get the name from one of the files that have it.
        let may_need = |file: &SourceFile| self.is_in_doubt(file) && self.found.contains_key(&file.path);
        let entries = waiting.iter().filter(|program| program.files.iter().any(may_need));
        let entries: Vec<_> = entries.map(|program| program.files[0].path.clone()).collect();
        self.doubtful.extend(entries.into_iter().filter(|path| !self.found.contains_key(path)));
    }

    /// Whether a doubtful file has one of the names.
    fn is_in_doubt(&self, file: &SourceFile) -> bool {
        let has = |name: &Name| match name {
            Name::Predicate(predicate) => {
                file.marks.iter().any(|mark| mark.target == Target::Predicate(*predicate))
            }
            _ => whole_words(&file.text, &self.query.word).next().is_some(),
        };
        file.is_doubtful() && self.query.names.iter().any(has)
    }

    /// One span for each place that has a wanted occurrence.
    pub fn sites(&self, is_wanted: impl Fn(&Occurrence) -> bool) -> Vec<Sites> {
        let sites = |(path, (text, symbols)): (&Arc<Path>, &(Arc<str>, Vec<Occurrence>))| {
            let mut spans: Vec<Span> =
                symbols.iter().filter(|symbol| is_wanted(symbol)).map(|symbol| symbol.span.clone()).collect();
            spans.dedup();
            (!spans.is_empty()).then(|| Sites { path: path.clone(), text: text.clone(), spans })
        };
        self.found.iter().filter_map(sites).collect()
    }

    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence> {
        self.found.values().flat_map(|(_, symbols)| symbols)
    }

    fn other_programs(&mut self, reader: &mut Reader, index: &Index) -> Vec<Program> {
        let members = |program: &Program| -> Vec<Arc<Path>> {
            program
                .files
                .iter()
                .filter(|file| file.role == FileRole::Member)
                .map(|file| file.path.clone())
                .collect()
        };
        let mut covered: FxHashSet<Arc<Path>> = members(index.program).into_iter().collect();
        let mut neighbours = reader.neighbours();
        neighbours.retain(|(path, _)| !covered.contains(path));
        let is_included = |member: &Arc<Path>| {
            let name = member.file_name().unwrap_or_default().to_string_lossy();
            neighbours.iter().any(|(_, text)| text.contains(&*name))
        };
        if !(index.lexicon.runs_with_neighbours
            || reader.model.project.config.is_some()
            || covered.iter().any(is_included))
        {
            return Vec::new();
        }
        let mut programs = Vec::new();
        for (path, text) in &neighbours {
            // A file that only supplies facts leads no further: those who read them lead to it.
            let is_leaf = self
                .found
                .get(path)
                .is_some_and(|(_, symbols)| symbols.iter().all(|symbol| symbol.usage == Usage::Fact));
            if is_leaf
                || covered.contains(path)
                || self.doubtful.contains(path)
                || !text.contains(&self.query.word)
            {
                continue;
            }
            if programs.len() == MAX_PROGRAMS {
                self.is_cut_short = true;
                break;
            }
            programs.extend(reader.program_of(path).inspect(|program| covered.extend(members(program))));
        }
        programs
    }

    fn reaches(&self, index: &Index) -> bool {
        let has_occurrence = |file: &&SourceFile| self.found.contains_key(&file.path);
        index
            .program
            .files
            .iter()
            .filter(has_occurrence)
            .any(|file| !file.is_doubtful() && !is_apart(file, &self.found[&file.path].1))
    }

    fn join(&mut self, index: &Index) {
        if self.query.follows_ties {
            while self.add_ties(index) {}
        }
        for file in &index.program.files {
            let symbols = index.find(file, &self.query);
            if !is_apart(file, &symbols) && !self.doubtful.contains(&file.path) {
                self.add(file, symbols);
            }
        }
    }

    fn add(&mut self, file: &SourceFile, symbols: Vec<Occurrence>) {
        if !symbols.is_empty() {
            let (_, known) =
                self.found.entry(file.path.clone()).or_insert_with(|| (file.text.clone(), Vec::new()));
            known.extend(symbols);
            known.sort_by_key(|symbol| symbol.span.start);
            let mut seen = FxHashSet::default();
            known.retain(|symbol| seen.insert((symbol.span.start, symbol.name)));
        }
    }

    /// Returns whether there were new ones.
    fn add_ties(&mut self, index: &Index) -> bool {
        let names = &mut self.query.names;
        let (count, namespaces) = (names.len(), index.lexicon.namespaces);
        let keys: FxHashSet<_> = names.iter().filter_map(|name| twin_key(*name, namespaces)).collect();
        for file in &index.program.files {
            // One text stands for several things in a pool, and in a component with several instances.
            let is_found = |symbol: &Occurrence| {
                let known = self.found.get(&file.path).map_or(&[][..], |(_, symbols)| symbols);
                known
                    .binary_search_by_key(&symbol.span.start, |known| known.span.start)
                    .is_ok_and(|at| known[at].span == symbol.span)
            };
            let shared: FxHashSet<Span> = index
                .outline(file)
                .filter(|symbol| names.contains(&symbol.name) || is_found(symbol))
                .map(|symbol| symbol.span)
                .collect();
            let is_tied = |symbol: &Occurrence| {
                shared.contains(&symbol.span)
                    || twin_key(symbol.name, namespaces).is_some_and(|key| keys.contains(&key))
            };
            names.extend(index.outline(file).filter(is_tied).map(|symbol| symbol.name));
        }
        names.len() > count
    }
}

/// It is equal for `p` and its classical negation `-p` and, where a name has one arity, for all that bear it.
fn twin_key(name: Name, namespaces: Namespaces) -> Option<(&'static str, Option<u32>)> {
    let Name::Predicate(predicate) = name else { return None };
    let arity = (namespaces == Namespaces::ByArity).then_some(predicate.arity);
    Some((predicate.name.as_str().trim_start_matches('-'), arity))
}

/// A file that supplies facts may also be another encoding, with a predicate of its own by this name.
fn is_apart(file: &SourceFile, symbols: &[Occurrence]) -> bool {
    let has = |usage: Usage| symbols.iter().any(|symbol| symbol.usage == usage);
    file.role == FileRole::Instance
        && has(Usage::Defines)
        && (has(Usage::Reads) || has(Usage::Lists))
        && !has(Usage::Fact)
}
