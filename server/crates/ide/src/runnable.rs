//! A program as an engine needs it: texts that can be written anywhere, and what to start with.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{Dialect, Edit, FileRole, Name, RuleEdit, SourceFile, Span, apply, put_in_order, shift};
use filtering::Predicate;

use crate::ledger::is_named;
use crate::{Change, Model};

#[derive(Clone)]
pub struct Runnable {
    pub dialect: &'static Dialect,
    pub files: Vec<RunnableFile>,
    /// The indices of the files that the engine is given. The others are included.
    pub entries: Vec<usize>,
    /// What relative paths to data count from.
    pub working_directory: PathBuf,
    /// Each is `NAME` or `NAME=VALUE`.
    pub macros: Vec<String>,
    /// Every output, as the dialect names it.
    pub outputs: Vec<String>,
    /// The outputs named by `--output` or `rulesift.toml`, of which the engine knows nothing.
    pub chosen_outputs: Vec<String>,
}

#[derive(Clone)]
pub struct RunnableFile {
    pub path: Arc<Path>,
    text: Arc<str>,
    edits: Vec<Edit>,
    /// Each included path with its quotes, or the macro that gives it, and the index of its file.
    includes: Vec<(Span, usize)>,
}

impl Runnable {
    pub fn new(model: &Model) -> Self {
        let (project, members): (_, Vec<usize>) = (&model.project, model.members().collect());
        let index = |file: usize| members.iter().position(|member| *member == file);
        let copy = |file: &usize| RunnableFile::new(model.file(*file), &members);
        let entries = match project.request.follow_includers {
            // The first member is the document, or the file that includes it.
            true => vec![0],
            false => project.request.entries.iter().filter_map(|path| index(model.member(path)?)).collect(),
        };
        let is_shown = |predicate: &_| {
            let cause = model.status(*predicate).and_then(|status| status.output);
            let is_own = |file: usize| model.file(file).role == FileRole::Member;
            cause.is_some_and(|cause| cause.location.as_ref().is_none_or(|location| is_own(location.file)))
        };
        let is_chosen = |predicate: &_| {
            let mut names = project.section.outputs.iter().map(|entry| &entry.text).chain(&project.outputs);
            names.any(|name| is_named(*predicate, name))
        };
        let labels = |is_wanted: &dyn Fn(&_) -> bool| {
            let wanted = model.predicates().iter().copied().filter(is_wanted);
            wanted.map(|predicate| model.label(predicate)).collect()
        };
        Self {
            dialect: model.dialect(),
            files: members.iter().map(copy).collect(),
            entries,
            working_directory: project.request.working_directory.clone(),
            macros: project.request.macros.clone(),
            outputs: labels(&is_shown),
            chosen_outputs: labels(&is_chosen),
        }
    }

    /// The same program after a change to the model that this one was made from.
    pub fn changed(&self, change: &Change) -> Self {
        let mut changed = self.clone();
        for file in &mut changed.files {
            let own = change.files.iter().find(|changed| changed.path == file.path);
            file.edits = own.map(|own| own.edits.clone()).unwrap_or_default();
        }
        changed
    }
}

/// Internal to rulesift. A program that tells which axioms its data breaks.
#[non_exhaustive]
pub struct AxiomProbe {
    /// The program without its rules. Its output [`Self::OUTPUT`] has the index of each broken axiom.
    pub program: Runnable,
    pub axioms: Vec<String>,
}

impl AxiomProbe {
    pub const OUTPUT: &str = "rulesift_broken";

    /// `None` if the program has no axioms.
    pub fn new(model: &Model) -> Option<Self> {
        let (axioms, bodies): (Vec<String>, Vec<String>) = model.refuting_bodies().into_iter().unzip();
        axioms.first()?;
        let (notation, output) = (&model.program.notation, Predicate::new(Self::OUTPUT, 1));
        let rules =
            bodies.iter().enumerate().map(|(index, body)| format!("{}({index}) :- {body} .\n", Self::OUTPUT));
        let probe = format!("\n{}\n{}", notation.start_of_probe(output), rules.collect::<String>());
        let mut program = Runnable::new(model);
        (program.outputs, program.chosen_outputs) = (vec![model.label(output)], vec![model.label(output)]);
        for (file, runnable) in model.members().zip(&mut program.files) {
            let rules =
                model.rules_in(file, 0..usize::MAX).filter(|rule| rule.text.clause.gate().can_delete());
            runnable.edits = rules.flat_map(|rule| model.editor(&rule).edits(&[RuleEdit::Delete])).collect();
        }
        let last = &mut program.files[*program.entries.last()?];
        last.edits.push(Edit::insert(last.text.len(), probe));
        Some(Self { program, axioms })
    }
}

impl RunnableFile {
    /// `members` has the program's indices of the files that are run.
    pub(crate) fn new(source: &SourceFile, members: &[usize]) -> Self {
        let index = |file: usize| members.iter().position(|member| *member == file);
        let includes = includes(source).filter_map(|(span, file)| Some((span, index(file)?))).collect();
        Self { path: source.path.clone(), text: source.text.clone(), edits: Vec::new(), includes }
    }

    /// Each include as it is written, with its quotes, and the index of its file.
    ///
    /// Internal: it exists for the `rulesift` crate.
    #[doc(hidden)]
    pub fn includes(&self) -> impl Iterator<Item = (&str, usize)> {
        self.includes.iter().map(|(span, file)| (&self.text[span.clone()], *file))
    }

    /// The text, with each include pointing to the path that `place` gives for the file's index.
    pub fn text(&self, place: impl Fn(usize) -> String) -> String {
        let redirect =
            |(span, file): &(Span, usize)| Edit { span: span.clone(), text: format!("\"{}\"", place(*file)) };
        let mut edits: Vec<Edit> = self.includes.iter().map(redirect).chain(self.edits.clone()).collect();
        put_in_order(&mut edits);
        apply(&self.text, &edits)
    }
}

fn includes(source: &SourceFile) -> impl Iterator<Item = (Span, usize)> {
    let mut found = Vec::new();
    for placed in &source.pieces {
        for symbol in &placed.piece.symbols {
            let Name::File(written) = symbol.name else { continue };
            let span = shift(&symbol.span, placed.start);
            found.extend(source.includes.get(&written).map(|file| (span, *file)));
        }
    }
    found.dedup_by(|next, last| next.0 == last.0);
    found.into_iter()
}
