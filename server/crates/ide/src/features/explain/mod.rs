//! Why a predicate has its filter, in words: for hover, the command line and diagnostics.

mod trace;

use dialects::Span;
use filtering::{Loss, Mode, Predicate};
use rustc_hash::FxHashMap;

pub(super) use trace::Tracer;
use trace::{Limits, Reader};

use super::filters::report;
use crate::display::{Variables, one_line};
use crate::text::shorten;
use crate::{FilterReport, Holder, Location, Model};

const ALL: usize = usize::MAX;
const IN_FULL: Limits = Limits { readers: ALL, further_readers: ALL, depth: ALL, steps: ALL };
const IN_HOVER: Limits = Limits { readers: 4, further_readers: 1, depth: 4, steps: 6 };
const IN_DIAGNOSTIC: Limits = Limits { readers: 2, steps: 3, ..IN_HOVER };

/// Hover shows this many characters of what one reader needs.
const MAX_FILTER_IN_HOVER: usize = 80;

pub struct Explanation {
    pub report: FilterReport,
    /// The readers of a rule's head follow that rule, one level deeper.
    pub steps: Vec<Step>,
    pub is_cut_short: bool,
}

/// One reader of a predicate, or the reason why a predicate is needed in full.
pub struct Step {
    pub depth: usize,
    /// The predicate that the step is about, as messages name it.
    pub predicate: String,
    pub location: Option<Location>,
    /// What this step needs of the predicate: `⊤`, `⊥` or a filter.
    pub filter: String,
    /// Without this reader the filter would be stronger.
    pub holds_back: bool,
    /// The sentence, as the words before its place and after it.
    pub before: Vec<Phrase>,
    pub after: Vec<Phrase>,
}

pub enum Phrase {
    Prose(String),
    Code(String),
}

impl Step {
    /// The sentence in plain text, with places named as seen from the program's first file.
    pub fn sentence(&self, model: &Model) -> String {
        let text = |phrase: &Phrase| match phrase {
            Phrase::Prose(text) | Phrase::Code(text) => text.clone(),
        };
        let place =
            self.location.iter().map(|location| model.show_location(location, model.members().next()));
        self.before.iter().map(text).chain(place).chain(self.after.iter().map(text)).collect()
    }
}

/// The whole trace.
pub fn explain(model: &Model, predicate: Predicate) -> Explanation {
    let mut explanation = explain_within(model, predicate, IN_FULL, usize::MAX, model.members().next());
    explanation.steps.extend(observed(model, predicate, 0));
    explanation
}

pub(super) fn explain_briefly(model: &Model, predicate: Predicate, from: usize) -> Explanation {
    explain_within(model, predicate, IN_HOVER, MAX_FILTER_IN_HOVER, Some(from))
}

fn explain_within(
    model: &Model,
    predicate: Predicate,
    limits: Limits,
    width: usize,
    from: Option<usize>,
) -> Explanation {
    let trace = Tracer::new(model).trace(predicate, limits);
    let read = trace.steps.iter().map(|(_, reader)| reader.demand.atom.predicate);
    let variables = model.variables_for(read.chain([predicate]));
    let mut steps = Vec::new();
    for (depth, reader) in &trace.steps {
        steps.push(reading(model, reader, *depth, &variables, width));
        let pinned = reader.demand.head.filter(|head| !is_output(model, *head));
        steps.extend(pinned.and_then(|head| observed(model, head, depth + 1)));
    }
    steps.extend(super::holders::untraced(model, predicate).map(|holder| held_back(model, holder)));
    let report = report(model, predicate, &variables[&predicate], from);
    Explanation { report, steps, is_cut_short: trace.is_cut_short }
}

/// The first places of the trace. Hundreds of diagnostics ask on each keystroke, so no filter is printed.
pub(super) fn related(
    model: &Model,
    tracer: &mut Tracer,
    predicate: Predicate,
) -> Vec<(usize, Span, String)> {
    let place = |(_, Reader { demand, holds_back }): (usize, Reader)| {
        let (rule, read) = (model.rule(demand.clause), model.label(demand.atom.predicate));
        let message = match demand.formula {
            nothing if nothing.is_bottom() => return None,
            all if all.is_top() => format!("this {} reads every {read}", rule.text.noun),
            _ if holds_back => format!("this {} needs more facts of {read} than others do", rule.text.noun),
            _ => format!("this {} needs only part of {read}", rule.text.noun),
        };
        Some((rule.file, model.location_of(&rule, demand.atom).span, message))
    };
    tracer.trace(predicate, IN_DIAGNOSTIC).steps.into_iter().filter_map(place).collect()
}

fn reading(
    model: &Model,
    Reader { demand, holds_back }: &Reader,
    depth: usize,
    variables: &FxHashMap<Predicate, Variables>,
    width: usize,
) -> Step {
    let (rule, read) = (model.rule(demand.clause), demand.atom.predicate);
    let mut before = match demand.head {
        None => vec![prose(format!("the {}", rule.text.noun))],
        Some(head) if head == read => vec![prose(format!("the recursive {}", rule.text.noun))],
        Some(head) => {
            let output = if is_output(model, head) { "the output " } else { "" };
            vec![prose(format!("the {} for {output}", rule.text.noun)), Phrase::Code(model.label(head))]
        }
    };
    before.push(prose(" on "));

    let name = Phrase::Code(model.label(read));
    let (filter, mut after) = match demand.formula {
        all if all.is_top() => ("⊤".to_owned(), vec![prose(" reads every "), name]),
        nothing if nothing.is_bottom() => ("⊥".to_owned(), vec![prose(" needs no "), name]),
        formula => {
            let formula = model.analysis.canonical(formula, read.arity);
            let filter = one_line(&model.show_filter(&formula, &variables[&read]));
            let atom = Phrase::Code(model.show_atom(read, &variables[&read]));
            let shown = Phrase::Code(shorten(&filter, width));
            (filter, vec![prose(" needs "), atom, prose(" with "), shown])
        }
    };
    after.extend(demand.loss.map(|loss| prose(format!(", because {}", reason(loss, demand.mode)))));
    let location = Some(model.location_of(&rule, demand.atom));
    Step { depth, predicate: model.label(read), location, filter, holds_back: *holds_back, before, after }
}

fn reason(loss: Loss, mode: Mode) -> String {
    let reads = if mode == Mode::Negated { "negates it" } else { "has it in an aggregate or condition" };
    match loss {
        Loss::TooWide => "it is too large to reason about".to_owned(),
        Loss::Rounded => "the exact filter would change with each round of the recursion".to_owned(),
        Loss::OnCycle => format!("it {reads} on a cycle, which constrains the answer sets"),
        Loss::Unwritten => format!("it {reads} and cannot take its own head's filter"),
        Loss::Kept => format!("it {reads}, and must not derive more although nothing needs it"),
    }
}

/// Why an output or a pinned predicate is needed in full.
fn observed(model: &Model, predicate: Predicate, depth: usize) -> Option<Step> {
    let status = model.status(predicate)?;
    let (cause, words) = match (&status.output, &status.pinned) {
        (Some(cause), _) => (cause, " is an output".to_owned()),
        (None, Some(cause)) => (cause, format!(" is pinned, because {}", cause.reason)),
        (None, None) => return None,
    };
    let mut before = vec![Phrase::Code(model.label(predicate)), prose(words)];
    before.extend(cause.location.as_ref().map(|_| prose(" (")));
    Some(Step {
        depth,
        predicate: model.label(predicate),
        location: cause.location.clone(),
        filter: "⊤".to_owned(),
        holds_back: false,
        before,
        after: cause.location.iter().map(|_| prose(")")).collect(),
    })
}

/// A reason in another file that no reader and no pin shows.
fn held_back(model: &Model, holder: Holder) -> Step {
    let predicate = model.label(holder.predicate);
    Step {
        depth: 0,
        before: vec![Phrase::Code(predicate.clone()), prose(format!(" {} (", holder.reason))],
        after: vec![prose(")")],
        predicate,
        location: Some(holder.location),
        filter: "⊤".to_owned(),
        holds_back: true,
    }
}

fn is_output(model: &Model, predicate: Predicate) -> bool {
    model.status(predicate).is_some_and(|status| status.output.is_some())
}

fn prose(text: impl Into<String>) -> Phrase {
    Phrase::Prose(text.into())
}
