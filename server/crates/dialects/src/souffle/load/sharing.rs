//! The programs under the root that share files, and which of those files are best left alone.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::includes::includes;
use crate::souffle::preprocess::sources::Sources;
use crate::{Files, Request, SharedFile};

/// A file that more programs than this include is left alone, since each would be read on every keystroke.
const MAX_PROGRAMS: usize = 32;

/// Which file under the root includes which, whatever the conditionals say.
#[derive(Default)]
pub struct IncludeGraph {
    files: FxHashMap<Arc<Path>, Scanned>,
    includers: FxHashMap<Arc<Path>, Vec<Arc<Path>>>,
    /// Counts the calls of [`Self::update`].
    update: u64,
}

struct Scanned {
    text: Arc<str>,
    included_names: Vec<String>,
    included: Vec<Arc<Path>>,
    contents: OnceCell<Contents>,
    /// The last update that met the file.
    update: u64,
}

/// An estimate from the text alone. It only chooses between two treatments that are both sound.
struct Contents {
    has_rules: bool,
    /// The relations that it declares and neither reads from a file nor writes to one.
    inner_relations: FxHashSet<String>,
    relations: Vec<String>,
}

impl IncludeGraph {
    pub fn update(&mut self, neighbours: &[Arc<Path>], request: &Request, files: &dyn Files) {
        let mut sources = Sources::new(request, files);
        sources.guesses = neighbours;
        self.includers.clear();
        self.update += 1;
        // A file that is alone has no includer, and need not be searched on every keystroke.
        let mut pending =
            if neighbours == request.entries { Vec::new() } else { [neighbours, &request.entries].concat() };
        while let Some(path) = pending.pop() {
            let Ok(text) = files.read(&path) else { continue };
            let file = self.files.entry(path.clone()).or_insert_with(|| Scanned::new(text.clone()));
            if !Arc::ptr_eq(&file.text, &text) {
                *file = Scanned::new(text);
            }
            if std::mem::replace(&mut file.update, self.update) == self.update {
                continue;
            }
            file.included =
                file.included_names.iter().filter_map(|name| sources.resolve(&path, name, false)).collect();
            for included in &file.included {
                self.includers.entry(included.clone()).or_default().push(path.clone());
                pending.push(included.clone());
            }
        }
        self.files.retain(|_, file| file.update == self.update);
    }

    /// The files that nothing includes and that include one of `members`, directly or not.
    pub fn programs_with<'a>(&'a self, members: impl IntoIterator<Item = &'a Arc<Path>>) -> Vec<Arc<Path>> {
        let mut pending: Vec<&Arc<Path>> = members.into_iter().collect();
        let mut seen: FxHashSet<&Arc<Path>> = pending.iter().copied().collect();
        let mut programs = Vec::new();
        while let Some(path) = pending.pop() {
            for includer in
                self.includers.get(path).into_iter().flatten().filter(|includer| seen.insert(includer))
            {
                if self.includers.contains_key(includer) {
                    pending.push(includer)
                } else {
                    programs.push(includer.clone())
                }
            }
        }
        programs.sort();
        programs
    }

    /// The programs to analyse together with the members, and the members that are left alone for the other programs.
    ///
    /// Relations are known by name, so a program is not analysed if it has its own relation by the name of one that
    /// this program could filter. Nor is it if the files in common have no rule to improve.
    pub fn companions(&self, members: &[Arc<Path>]) -> (Vec<Arc<Path>>, Vec<SharedFile>) {
        let programs = self.programs_with(members);
        let is_member: FxHashSet<&Arc<Path>> = members.iter().filter(|_| !programs.is_empty()).collect();
        let (mut shared, mut candidates) = (Vec::<SharedFile>::new(), Vec::new());
        let mut is_shared = FxHashSet::default();
        for program in &programs {
            let (common, theirs): (FxHashSet<_>, FxHashSet<_>) =
                self.with_includes(program).into_iter().partition(|path| is_member.contains(path));
            let contents = |path: &Arc<Path>| self.files.get(path).map(Scanned::contents);
            let competes = || {
                let ours: Vec<&Contents> =
                    members.iter().filter(|path| !common.contains(path)).filter_map(contents).collect();
                let mut relations =
                    theirs.iter().copied().filter_map(contents).flat_map(|file| &file.relations);
                relations.any(|name| ours.iter().any(|file| file.inner_relations.contains(name)))
            };
            let has_rules = || common.iter().copied().filter_map(contents).any(|file| file.has_rules);
            if programs.len() <= MAX_PROGRAMS && has_rules() && !competes() {
                candidates.push((program, common));
                continue;
            }
            let new = members.iter().filter(|path| common.contains(path) && is_shared.insert(*path));
            shared.extend(new.map(|path| SharedFile { path: path.clone(), includer: program.clone() }));
        }
        candidates.retain(|(_, common)| !common.is_subset(&is_shared));
        (candidates.into_iter().map(|(program, _)| program.clone()).collect(), shared)
    }

    fn with_includes<'a>(&'a self, program: &'a Arc<Path>) -> FxHashSet<&'a Arc<Path>> {
        let (mut pending, mut seen) = (vec![program], FxHashSet::from_iter([program]));
        while let Some(path) = pending.pop() {
            let included = self.files.get(path).into_iter().flat_map(|file| &file.included);
            pending.extend(included.filter(|path| seen.insert(path)));
        }
        seen
    }
}

impl Scanned {
    fn new(text: Arc<str>) -> Self {
        let included_names = includes(&text).map(|(name, _)| name.to_owned()).collect();
        Self { text, included_names, included: Vec::new(), contents: OnceCell::new(), update: 0 }
    }

    fn contents(&self) -> &Contents {
        self.contents.get_or_init(|| {
            let relations: Vec<String> = names_after(&self.text, ".decl").map(str::to_owned).collect();
            let outer =
                [".input", ".output", ".printsize"].map(|directive| names_after(&self.text, directive));
            let outer: FxHashSet<&str> = outer.into_iter().flatten().collect();
            let inner_relations =
                relations.iter().filter(|name| !outer.contains(name.as_str())).cloned().collect();
            Contents { has_rules: self.text.contains(":-"), inner_relations, relations }
        })
    }
}

/// The names that each use of a directive lists on its line.
fn names_after<'a>(text: &'a str, directive: &'static str) -> impl Iterator<Item = &'a str> {
    memchr::memmem::find_iter(text.as_bytes(), directive).flat_map(move |at| {
        let list = text[at + directive.len()..].split(['(', '\n']).next().unwrap_or_default();
        list.split(',').filter_map(|item| item.split_whitespace().next())
    })
}
