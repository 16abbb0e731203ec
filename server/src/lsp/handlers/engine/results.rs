//! The results of the engine's commands, with their places as the protocol has them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ide::{Applied, Excerpt, FileChange, LineIndex, Runnable, Unit};
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Range, Url};

use crate::lsp::context::{Context, range};
use crate::verify::{Choice, Explanation, Measured, Profile, Report, gains};

pub struct Places {
    /// Of the program's files, as the client spells them.
    uris: HashMap<Arc<Path>, Url>,
    lines: Mutex<HashMap<Arc<Path>, LineIndex>>,
    unit: Unit,
    folder: PathBuf,
}

impl Places {
    pub fn new(cx: &Context, program: &Runnable) -> Self {
        let uris = program
            .files
            .iter()
            .filter_map(|file| Some((file.path.clone(), cx.state.identify(&file.path)?.0)));
        let (unit, folder) = (cx.state.client.unit, program.working_directory.clone());
        Self { uris: uris.collect(), lines: Mutex::default(), unit, folder }
    }

    pub fn shown(&self, path: &Path) -> String {
        path.strip_prefix(&self.folder).unwrap_or(path).display().to_string()
    }

    fn uri(&self, path: &Path) -> Option<Url> {
        self.uris.get(path).cloned().or_else(|| Url::from_file_path(path).ok())
    }

    fn range(&self, place: &Excerpt) -> Range {
        let mut lines = self.lines.lock().unwrap_or_else(PoisonError::into_inner);
        range(
            lines.entry(place.path.clone()).or_insert_with(|| LineIndex::new(place.text.clone())),
            &place.span,
            self.unit,
        )
    }

    fn line(&self, place: &Excerpt) -> String {
        format!("{}:{}", self.shown(&place.path), self.range(place).start.line + 1)
    }

    /// The fields, with those of a location.
    fn placed(&self, place: &Excerpt, mut fields: Value) -> Value {
        (fields["uri"], fields["range"]) = (json!(self.uri(&place.path)), json!(self.range(place)));
        fields
    }

    /// There are none unless the user has to choose. The program's first file is what a client remembers the choice by.
    pub fn candidates(&self, choice: &Choice, program: &Runnable) -> Value {
        let paths = if let Choice::Several(paths) = choice { &paths[..] } else { &[] };
        let candidates = paths.iter().map(|path| json!({ "path": path, "label": self.shown(path) }));
        let first = self.uri(&program.files[program.entries[0]].path);
        json!({ "program": first, "candidates": candidates.collect::<Vec<_>>() })
    }

    pub fn measured(&self, measured: &Measured) -> Value {
        let step = |step: &Applied, gain: Option<String>| {
            let (uri, line) = step.place.as_ref().map(|(path, line)| (self.uri(path), line)).unzip();
            json!({ "law": step.law, "title": step.title, "uri": uri, "line": line, "gain": gain })
        };
        let file = |file: &FileChange| json!({ "uri": self.uri(&file.path), "before": *file.before, "after": file.after() });
        let conclusion = measured.conclusion();
        let summary = format!("{}{}.", conclusion[..1].to_uppercase(), &conclusion[1..]);
        let lines = measured.step_lines(|path| self.shown(path));
        let report: Vec<&str> =
            [&summary].into_iter().chain(&lines).chain(&measured.comparison).map(String::as_str).collect();
        let kept = measured.kept.iter().map(|(kept, factor)| step(kept, Some(gains::gain(*factor))));
        json!({
            "summary": summary,
            "report": report.join("\n"),
            "steps": kept.collect::<Vec<_>>(),
            "without": measured.dropped.iter().map(|dropped| step(dropped, None)).collect::<Vec<_>>(),
            "files": measured.change.files.iter().map(file).collect::<Vec<_>>(),
        })
    }

    pub fn profile(&self, profile: &Profile) -> Value {
        let rules = profile
            .rules
            .iter()
            .map(|it| self.placed(&it.place, json!({ "count": it.count, "seconds": it.seconds })));
        json!({
            "summary": profile.summary,
            "report": profile.table(|place| self.line(place)),
            "complete": profile.is_complete,
            "total": profile.total,
            "unit": profile.unit,
            "rules": rules.collect::<Vec<_>>(),
            "growing": profile.growing.as_ref().map(|place| self.placed(place, json!({}))),
            "predicates": profile.predicates,
        })
    }

    pub fn explanation(&self, why: &Explanation) -> Value {
        let conflict = why.conflict.iter().map(|place| self.placed(place, json!({ "message": why.summary })));
        let gaps = why.gaps.iter().map(|gap| self.placed(&gap.place, json!({ "message": gap.message })));
        let marks: Vec<Value> = conflict.chain(gaps).collect();
        json!({ "summary": why.summary, "report": why.text(|place| self.line(place)), "marks": marks })
    }

    pub fn explained_run(&self, run: &Report, why: &Explanation) -> Value {
        let mut result = self.explanation(why);
        result["report"] = format!("{}\n{}", why.text(|place| self.line(place)), run.report).into();
        result
    }
}
