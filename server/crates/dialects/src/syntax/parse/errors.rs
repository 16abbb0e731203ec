//! Says why a chunk first goes wrong. A cause is named only if undoing it gets the parser further.

use super::fault::Fault;
use super::stop::Stop;
use super::tokens::{ends_value, starts_value};
use super::{dots, habits, pasted};
use crate::syntax::Syntax;
use crate::{Code, Edit, Problem};

pub(super) fn describe(syntax: &'static Syntax, text: &str) -> Problem {
    let fault = Fault::new(syntax, text, Stop::find(syntax, text).unwrap_or_default());
    let causes = [
        pasted::explain,
        habits::lexical,
        habits::directive,
        habits::spelling,
        syntax.wording.explain,
        missing_dots,
        habits::shape,
        brackets,
        separators,
    ];
    causes.into_iter().find_map(|explain| explain(&fault)).unwrap_or_else(|| unexpected(&fault))
}

fn missing_dots(fault: &Fault) -> Option<Problem> {
    let edits = dots::missing(fault.syntax, fault.text, fault.first().start);
    let reached = edits.partition_point(|edit| edit.span.start <= fault.found.start);
    // Each dot is known to end a statement, so one right before the fault needs no further test.
    let is_at_fault = edits[..reached].last()?.span.end == fault.last().end;
    (is_at_fault || fault.is_mended_by(&edits[..reached]))
        .then(|| dots::problem(fault.syntax, fault.text, edits))?
}

fn brackets(fault: &Fault) -> Option<Problem> {
    let is_closer = matches!(fault.found(), ")" | "]" | "}");
    let Some(&index) = fault.open.last() else {
        let message = is_closer.then(|| format!("this `{}` closes no bracket", fault.found()))?;
        let plain = Problem::new(Code::Syntax, fault.found.clone(), &message);
        return Some(fault.respelt(fault.found.clone(), "", message).unwrap_or(plain));
    };
    let (opener, owner) = (fault.bracket(), fault.preceding(index));
    let closer = match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    };
    let is_closed_later = fault.text[fault.found.start..].matches(closer).count()
        > fault.text[fault.found.start..].matches(opener).count();
    let is_left = is_closer || matches!(fault.found(), "" | "." | ":-") || !is_closed_later;
    if fault.found() == closer || !is_left || !(ends_value(fault.previous()) || fault.found.is_empty()) {
        return None;
    }
    let owner =
        if opener == "(" && starts_value(owner) { format!(" of `{}`", shown(owner)) } else { String::new() };
    let problem = fault.here(format!("expected `{closer}`: the `{opener}`{owner} is never closed"));
    // After a further list, the bracket could belong in more than one place.
    let is_plain = fault.before[index + 1..].iter().all(|token| fault.source(token) != opener);
    let edits = vec![Edit::insert(fault.last().end, closer)];
    Some(
        is_plain
            .then(|| fault.mended(problem.clone(), format!("Add the missing `{closer}`"), edits))
            .flatten()
            .unwrap_or(problem),
    )
}

/// A separator too many or too few.
fn separators(fault: &Fault) -> Option<Problem> {
    let (previous, found) = (fault.previous(), fault.found());
    if matches!(previous, "," | ";") && matches!(found, "," | "." | ")" | "]" | "}" | ":-") {
        return fault.respelt(fault.last(), "", format!("nothing follows this `{previous}`"));
    }
    if found == ":-" && fault.is_in_body() {
        return Some(fault.here("a rule has only one `:-`; a `.` may be missing before this rule's head"));
    }
    if fault.before.is_empty() && found == "." || ends_value(previous) && found == ".." {
        let kept = if found == "." { "" } else { "." };
        return fault.respelt(fault.found.clone(), kept, "there is one `.` too many here");
    }
    if !ends_value(previous) || !(starts_value(found) || matches!(found, "!" | "~" | "[")) {
        return None;
    }
    let is_new_rule =
        !fault.is_in_body() || found == "[" || fault.line_from(fault.found.start).contains(":-");
    let mark = if fault.open.is_empty() && is_new_rule { "." } else { "," };
    // Two words in a row may as well be one name or a text, so only what follows an atom gets a fix.
    let is_after_atom = matches!(previous, ")" | "}");
    if mark == "." && !is_after_atom && !fault.is_in_body() {
        return None;
    }
    let problem =
        fault.here(format!("expected `{mark}` between `{}` and `{}`", shown(previous), shown(found)));
    let edits = vec![Edit::insert(fault.last().end, mark)];
    fault
        .mended(problem.clone(), format!("Add the missing `{mark}`"), edits)
        .map(|mended| if is_after_atom { mended } else { problem })
}

fn unexpected(fault: &Fault) -> Problem {
    let (previous, found) = (shown(fault.previous()), shown(fault.found()));
    fault.here(match (fault.stop.expectation(fault.syntax), &previous[..], &found[..]) {
        (Some(expected), "", "") => format!("expected {expected} here"),
        (Some(expected), _, "") => format!("expected {expected} after `{previous}`"),
        (_, "", _) => format!("expected a rule or a directive, and none starts with `{found}`"),
        (Some(expected), ..) => format!("expected {expected} after `{previous}`, found `{found}`"),
        (None, _, "" | ".") => format!("this statement is not complete after `{previous}`"),
        (None, ..) => format!("`{found}` cannot follow `{previous}` here"),
    })
}

fn shown(token: &str) -> String {
    let token = &token[..token.floor_char_boundary(40)];
    if token.contains(char::is_control) { token.escape_debug().to_string() } else { token.to_owned() }
}
