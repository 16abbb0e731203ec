//! All that is said of a file: its diagnostics, the findings of newer checks, and the hints of the laws.

use dialects::{Check, Code, Finding, Span};

use super::diagnostics::{Allowed, with_lints};
use super::laws::hints;
use crate::problems::in_file;
use crate::{Model, Reported};

/// Every check that is newer than [`Code`].
#[doc(hidden)] // Internal: a test holds the docs against them.
pub fn checks() -> impl Iterator<Item = &'static Check> {
    dialects::checks().chain(crate::lints::checks::ALL.iter().copied())
}

/// Every code that can be turned off.
#[doc(hidden)] // Internal: the command line offers them.
pub fn code_ids() -> impl Iterator<Item = &'static str> {
    Code::ALL.iter().map(|code| code.id()).chain(checks().map(|check| check.id)).chain(crate::law_ids())
}

/// In order. With a `focus`, remarks far from that offset may be left out.
#[doc(hidden)] // Internal: the server publishes them.
pub fn reported(model: &Model, file: usize, focus: Option<usize>) -> Vec<Reported> {
    let allowed = Allowed::in_file(model, file);
    let mut all = with_lints(model, file, focus, &allowed);
    if all.iter().any(|it| it.code == Code::OtherLanguage) {
        return all;
    }
    let mut newer = loader_findings(model, file);
    newer.extend(hints(model, file, focus));
    newer.retain(|it| !allowed.turns_off(model, it.id(), it.span.start));
    // What a law gains must not look like a matter of style too.
    let projected: Vec<&Span> = newer.iter().filter(|it| it.id() == "anonymous").map(|it| &it.span).collect();
    all.retain(|it| {
        it.code != Code::SingleUseVariable || !projected.iter().any(|rule| rule.contains(&it.span.start))
    });
    all.extend(newer);
    all.sort_by_key(|reported| (reported.span.start, reported.severity));
    all
}

/// What was found while reading a file. The editor shows only this of one that is closed.
#[doc(hidden)] // Internal: the server publishes them.
pub fn reported_while_reading(model: &Model, file: usize) -> Vec<Reported> {
    let mut findings = loader_findings(model, file);
    if !findings.is_empty() {
        let allowed = Allowed::in_file(model, file);
        findings.retain(|it| !allowed.turns_off(model, it.id(), it.span.start));
    }
    super::file_problems(model, file).into_iter().map(Reported::from).chain(findings).collect()
}

fn loader_findings(model: &Model, file: usize) -> Vec<Reported> {
    let in_this_file = model.findings.iter().filter(|(other, _)| *other == file);
    let report = |finding: &Finding| Reported {
        name: Some(finding.check.id),
        diagnostic: in_file(model, file, &finding.problem, 0),
    };
    in_this_file.map(|(_, finding)| report(finding)).collect()
}
