//! The results of the engine's commands, with their places as the protocol has them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ide::{Excerpt, LineIndex, Runnable, Unit};
use serde_json::{Value, json};
use tower_lsp::lsp_types::{Range, Url};

use crate::lsp::context::{Context, range};
use crate::verify::{Choice, Explanation, Profile, Report};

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
        let uri = self.uris.get(&place.path).cloned().or_else(|| Url::from_file_path(&place.path).ok());
        (fields["uri"], fields["range"]) = (json!(uri), json!(self.range(place)));
        fields
    }

    /// There are none unless the user has to choose.
    pub fn candidates(&self, choice: &Choice) -> Value {
        let paths = if let Choice::Several(paths) = choice { &paths[..] } else { &[] };
        let candidates = paths.iter().map(|path| json!({ "path": path, "label": self.shown(path) }));
        json!({ "candidates": candidates.collect::<Vec<_>>() })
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
