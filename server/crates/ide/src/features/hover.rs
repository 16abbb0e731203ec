//! Hover on a predicate: `flt(p)` and why, or why it has none.

use filtering::Predicate;

use super::command_line::command_line;
use super::enforcement::{Enforcement, Enforcer};
use super::explain::explain_briefly;
use super::laws::forbidden;
use super::refusals::{Unwritten, undeletable, unwritten};
use crate::display::one_line;
use crate::ledger::Cause;
use crate::markdown::{block, code, plain, with_code};
use crate::text::shorten;
use crate::{Explanation, FilterKind, FilterReport, Location, Model, Phrase, Span, Step};

const MAX_CASES_SHOWN: usize = 12;
const MAX_REFUSALS: usize = 4;

/// A name in a component's text stands for a predicate of each instance. This many are described.
const MAX_PREDICATES: usize = 4;

pub struct Hover {
    pub span: Span,
    pub markdown: String,
}

/// `address` gives the URL that leads to a place, if there is one.
pub fn hover(
    model: &Model,
    file: usize,
    offset: usize,
    address: &dyn Fn(&Location) -> Option<String>,
) -> Option<Hover> {
    super::describe::with_description(model, file, offset, on_predicate(model, file, offset, address))
}

fn on_predicate(
    model: &Model,
    file: usize,
    offset: usize,
    address: &dyn Fn(&Location) -> Option<String>,
) -> Option<Hover> {
    let predicates = model.predicates_at(file, offset);
    let span = predicates.first()?.1.clone();
    let writer = Writer { model, file, address };
    let mut sections: Vec<String> =
        predicates.iter().take(MAX_PREDICATES).map(|(predicate, _)| writer.section(*predicate)).collect();
    if predicates.len() > MAX_PREDICATES {
        sections.push(format!("This name stands for {} predicates in all.", predicates.len()));
    }
    Some(Hover { span, markdown: sections.join("\n\n---\n\n") })
}

struct Writer<'a> {
    model: &'a Model,
    file: usize,
    address: &'a dyn Fn(&Location) -> Option<String>,
}

impl Writer<'_> {
    fn section(&self, predicate: Predicate) -> String {
        let explanation = explain_briefly(self.model, predicate, self.file);
        let report = &explanation.report;
        let mut paragraphs = self.verdict(predicate, report);
        if report.status == FilterKind::Filtered && self.is_in_place(predicate) {
            paragraphs.push("This filter is in place: the rules derive no other facts.".to_owned());
        }
        paragraphs.extend(self.forbidden(predicate));
        paragraphs.extend(self.trace(&explanation));
        if let Some(cause) = self.model.why_open(predicate).filter(|_| report.status == FilterKind::Filtered)
        {
            let reason = self.cause(&cause);
            paragraphs.push(format!(
                "The rules that read it keep their own tests, as it may get other facts too: {reason}."
            ));
        }
        paragraphs.extend(self.held_back(predicate));
        let unwritten = unwritten(self.model, predicate).map(|part| self.refusal(&part));
        let undeletable = undeletable(self.model, predicate).map(|(location, reason)| {
            format!(
                "No output needs the rule on {}, but it cannot be removed, because {}.",
                self.link(&location),
                with_code(&reason)
            )
        });
        paragraphs.extend(unwritten.chain(undeletable).take(MAX_REFUSALS));
        if report.approximate {
            paragraphs.push(
                "The exact filter has too many cases, so this is only what they share (CASF).".to_owned(),
            );
        }
        paragraphs.join("\n\n")
    }

    fn verdict(&self, predicate: Predicate, report: &FilterReport) -> Vec<String> {
        let (model, status) = (self.model, self.model.status(predicate).unwrap_or_default());
        let (name, flt) = (code(&report.predicate), code(&format!("flt({})", report.predicate)));
        match report.status {
            FilterKind::Filtered => vec![
                format!("{flt}: the outputs depend only on the facts {} with", code(&report.atom)),
                block(model.dialect().language_ids[0], &listed(&report.cases)),
            ],
            FilterKind::Unfiltered => {
                vec![format!("{flt}: no filter (⊤), because any fact of {name} may matter to an output.")]
            }
            FilterKind::Unneeded if super::Spared::at(model, predicate).has_predicate(predicate) => {
                vec![format!(
                    "{flt} is ⊥, but a rule or directive that may be meant to read {name} has a warning."
                )]
            }
            FilterKind::Unneeded => {
                vec![format!("{flt}: no fact is needed (⊥), because no output depends on {name}.")]
            }
            FilterKind::Output if model.project.shows_everything(&model.program) => {
                let advice = model.dialect().how_to_choose_outputs;
                let reason = match model.program.notation.prints_by_default(true) {
                    true => format!("{name} is an **output**, as everything is in this program"),
                    false => "the program has no output, so it prints nothing".to_owned(),
                };
                vec![format!("{flt}: no filter (⊤), because {reason}. {advice}")]
            }
            FilterKind::Output => {
                let place = status.output.map(|cause| self.cause(&cause)).unwrap_or_default();
                vec![format!("{flt}: no filter (⊤), because {name} is an **output**{place}.")]
            }
            FilterKind::Pinned => {
                let reason = status.pinned.map(|cause| self.cause(&cause)).unwrap_or_default();
                vec![format!(
                    "{flt}: no filter (⊤). {name} must keep all its facts (it is **pinned**), because {reason}."
                )]
            }
            FilterKind::Input => {
                let can = if status.is_filter() { "can be" } else { "are never" };
                vec![format!(
                    "{name} is an **input**: no rule derives it. Its atoms {can} pushed into other rules as filters."
                )]
            }
        }
    }

    fn is_in_place(&self, predicate: Predicate) -> bool {
        let (analysis, mut enforcer) = (&self.model.analysis, Enforcer::new(self.model));
        let keeps_to_it = |clause| analysis.is_needed(clause) && enforcer.of(clause) == Enforcement::InPlace;
        analysis.clauses_for(predicate).into_iter().all(keeps_to_it)
    }

    fn forbidden(&self, predicate: Predicate) -> Option<String> {
        let line = |(atoms, place): &(String, Location)| {
            format!("- {}, on {}", code(&shorten(atoms, 120)), self.link(place))
        };
        let lines: Vec<String> =
            forbidden(self.model, predicate).iter().take(MAX_CASES_SHOWN).map(line).collect();
        (!lines.is_empty()).then(|| {
            format!("Constraints **forbid** these atoms in every answer set:\n\n{}", lines.join("\n"))
        })
    }

    fn held_back(&self, predicate: Predicate) -> Option<String> {
        let (model, held) = (self.model, self.model.held_back(predicate)?);
        let variables = model.variables_for([predicate]).remove(&predicate)?;
        let filter = shorten(&one_line(&model.show_filter(&held.conditional.filter, &variables)), 200);
        let condition = with_code(&held.condition(model, Some(self.file)));
        Some(format!(
            "Only the facts {} with {} matter {condition}.",
            code(&model.show_atom(predicate, &variables)),
            code(&filter)
        ))
    }

    fn trace(&self, explanation: &Explanation) -> Vec<String> {
        let lines: Vec<String> = explanation.steps.iter().map(|step| self.step(step)).collect();
        let more = explanation.is_cut_short.then(|| {
            match command_line(self.model, "filters", &["--explain", &explanation.report.predicate]) {
                Some(command) => format!("{} shows the rest.", code(&command)),
                None => "There are more reasons than these.".to_owned(),
            }
        });
        (!lines.is_empty()).then(|| format!("Why:\n\n{}", lines.join("\n"))).into_iter().chain(more).collect()
    }

    fn step(&self, step: &Step) -> String {
        let phrase = |phrase: &Phrase| match phrase {
            Phrase::Prose(text) => plain(text),
            Phrase::Code(text) => code(text),
        };
        let place = step.location.iter().map(|location| self.link(location));
        let sentence: String =
            step.before.iter().map(phrase).chain(place).chain(step.after.iter().map(phrase)).collect();
        let mark = if step.holds_back { "; **this keeps the filter from being stricter**" } else { "" };
        format!("{}- {sentence}{mark}", "  ".repeat(step.depth))
    }

    fn refusal(&self, Unwritten { location, filter, reason }: &Unwritten) -> String {
        format!(
            "The rule on {} does not gain {}, because {}.",
            self.link(location),
            code(filter),
            with_code(reason)
        )
    }

    fn cause(&self, cause: &Cause) -> String {
        let place = cause.location.as_ref().map(|location| format!(" ({})", self.link(location)));
        plain(cause.reason) + &place.unwrap_or_default()
    }

    fn link(&self, location: &Location) -> String {
        let place = plain(&self.model.show_location(location, Some(self.file)));
        match (self.address)(location) {
            Some(url) => format!("[{place}]({})", url.replace('(', "%28").replace(')', "%29")),
            None => place,
        }
    }
}

fn listed(cases: &[String]) -> String {
    let shown = cases.iter().take(MAX_CASES_SHOWN).map(|case| shorten(case, 400));
    let rest = cases.len().checked_sub(MAX_CASES_SHOWN).filter(|rest| *rest > 0);
    shown.chain(rest.map(|rest| format!("one of {rest} more cases"))).collect::<Vec<_>>().join("\nor ")
}
