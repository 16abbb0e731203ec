//! `rulesift filters --explain`.

use std::io::Write;

use ide::{Explanation, FilterKind, FilterReport, Model, Predicate, Step, Unit};
use serde_json::{Value, json};

use super::report;

/// A long chain of rules is not indented further than this.
const MAX_INDENT: usize = 16;

pub fn print(out: &mut dyn Write, model: &Model, predicates: &[Predicate], json: bool) -> anyhow::Result<()> {
    let explanations = predicates.iter().map(|predicate| ide::explain(model, *predicate));
    if json {
        let list: Vec<Value> = explanations.map(|explanation| as_json(model, &explanation)).collect();
        return Ok(writeln!(out, "{}", serde_json::to_string_pretty(&list)?)?);
    }
    for Explanation { report, steps, .. } in explanations {
        writeln!(out, "{}", line(&report))?;
        for step in steps {
            let (indent, sentence) = (2 * (step.depth.min(MAX_INDENT) + 1), step.sentence(model));
            let mark = if step.holds_back { "  [holds the filter back]" } else { "" };
            writeln!(out, "{:indent$}{sentence}{mark}", "")?;
        }
    }
    Ok(())
}

fn as_json(model: &Model, explanation: &Explanation) -> Value {
    let step = |step: &Step| {
        let place = step.location.as_ref().map(|location| {
            let (line, column) = model.lines(location.file).position(location.span.start, Unit::Character);
            json!({ "file": report::shown(model.path(location.file)), "line": line + 1, "column": column + 1 })
        });
        json!({
            "depth": step.depth,
            "predicate": step.predicate,
            "filter": step.filter,
            "holds_back": step.holds_back,
            "message": step.sentence(model),
            "location": place,
        })
    };
    let mut value = json!(explanation.report);
    value["trace"] = explanation.steps.iter().map(step).collect();
    value
}

/// One predicate's filter, with what is to be said of it.
pub fn line(report: &FilterReport) -> String {
    let filter = match report.status {
        FilterKind::Filtered => format!("{} where {}", report.atom, report.filter),
        _ => report.filter.clone(),
    };
    let status = match report.status {
        FilterKind::Output => Some("output".to_owned()),
        FilterKind::Unneeded => Some("no output needs it".to_owned()),
        FilterKind::Pinned => report.reason.as_ref().map(|reason| format!("pinned: {reason}")),
        FilterKind::Filtered => report.open.as_ref().map(|reason| format!("open: {reason}")),
        FilterKind::Input => Some("input".to_owned()),
        FilterKind::Unfiltered => None,
    };
    let remarks = status.into_iter().chain(report.approximate.then(|| "approximated by CASF".to_owned()));
    format!(
        "flt({}) = {filter}{}",
        report.predicate,
        remarks.map(|remark| format!("  [{remark}]")).collect::<String>()
    )
}
