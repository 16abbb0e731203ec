//! Names that stand where a number belongs, and that no `#const` sets.

use dialects::{Edit, Span};
use filtering::{Symbol, Term};

use super::declared::MAX_DECLARED;
use super::site::{Reviewer, Site};
use super::strays;
use crate::Model;
use crate::features::diagnostics::values::Value;
use crate::lints::checks::{JOINED_STATEMENTS, MISSPELT_CONSTANT, UNSET_CONSTANT};
use crate::lints::{Lint, is_parameter, is_slip, with_respelling};

/// Only this much of the start of a file is searched for a comment on how to run it.
const MAX_HEADER: usize = 4 << 10;

/// The value of a term if nothing more is set from outside.
pub(super) fn value_as_it_stands(reviewer: &Reviewer, site: &Site, term: &Term) -> Option<Value> {
    match term {
        Term::Parameter(name)
            if could_be_set(reviewer, *name) && site.constants().any(|(it, _)| it == *name) =>
        {
            Some(Value::Constant(*name))
        }
        _ => Value::of(term),
    }
}

/// Whether it is a name without a value, in a dialect where the command line can give it one.
pub(super) fn could_be_set(reviewer: &Reviewer, name: Symbol) -> bool {
    reviewer.model.program.notation.names_may_be_integers()
        && !name.starts_with(['"', '#'])
        && !reviewer.constants.is_set(name)
}

/// `first` is the index of the first lint that was found in this piece.
pub(super) fn check(reviewer: &mut Reviewer, site: &Site, first: usize) {
    for (name, span) in site.constants() {
        let is_explained = |(.., lint): &(usize, usize, Lint)| {
            let edited = lint.problem.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| &edit.span);
            edited.chain([&lint.problem.span]).any(|it| it == span)
        };
        if reviewer.constants.is_set(name) || reviewer.review.found[first..].iter().any(is_explained) {
            continue;
        }
        let is_parameter = is_parameter(&reviewer.model.program, name);
        let lint = match is_parameter && is_operand(site.source, span) {
            true => {
                as_bound(reviewer, site, name, span).or_else(|| report_unset(reviewer, name, span.clone()))
            }
            false if is_parameter => misspelt(reviewer, name, span, reviewer.constants.set().iter()),
            false => misspelt(reviewer, name, span, reviewer.constants.unread().iter())
                .or_else(|| strays::check(reviewer, site, name, span)),
        };
        lint.into_iter().for_each(|lint| reviewer.report(site, lint));
    }
}

/// Whether the sign beside the name makes it a number. A `-` before it may be classical negation, and an `=` a switch.
fn is_operand(source: &str, span: &Span) -> bool {
    let (before, after) = (source[..span.start].trim_end(), source[span.end..].trim_start());
    let ends_in_value =
        |text: &str| text.trim_end().ends_with(|last: char| last.is_alphanumeric() || last == ')');
    let is_equated_to_braces =
        before.strip_suffix('=').is_some_and(|it| it.trim_end_matches('=').trim_end().ends_with('}'))
            || after
                .strip_prefix('=')
                .is_some_and(|it| it.trim_start_matches('=').trim_start().starts_with(['{', '#']));
    ["..", "+", "*", "/", "\\", "<", ">", "<=", ">=", "}", "@", "["].iter().any(|sign| before.ends_with(sign))
        || ["..", "+", "-", "*", "/", "\\", "<", ">", "{", "#", "@"]
            .iter()
            .any(|sign| after.starts_with(sign))
        || before.strip_suffix('-').is_some_and(ends_in_value)
        || is_equated_to_braces
}

/// `rain` on a line of its own above `{ wet }.`, where a predicate has that name.
fn as_bound(reviewer: &Reviewer, site: &Site, name: Symbol, span: &Span) -> Option<Lint> {
    reviewer.uses.counts.get(&filtering::Predicate { name, arity: 0 })?;
    let (before, after) = (site.source[..span.start].trim_end(), &site.source[span.end..]);
    let end = match () {
        () if after.trim_start().starts_with('{') => span.end,
        () if before.ends_with('}') => before.len(),
        () => return None,
    };
    let message =
        format!("`{name}` is read as a bound of the braces beside it; is a `.` missing between them?");
    Some(Lint::of(&JOINED_STATEMENTS, span.clone(), message).with_fix("Add `.`", [Edit::insert(end, ".")]))
}

/// For a name that must be a number. `None` if that was said before, or if a comment says how to set it.
pub(super) fn report_unset(reviewer: &mut Reviewer, name: Symbol, span: Span) -> Option<Lint> {
    if let Some(lint) = misspelt(reviewer, name, &span, reviewer.constants.set().iter()) {
        return Some(lint);
    }
    if !reviewer.constants.reported.insert(name) || is_documented(reviewer.model, &name) {
        return None;
    }
    let message = format!(
        "`{name}` stands for a number, but nothing sets it; add `#const {name} = …` or run with `-c {name}=…`"
    );
    Some(Lint::of(&UNSET_CONSTANT, span, message))
}

fn misspelt<'a>(
    reviewer: &Reviewer,
    name: Symbol,
    span: &Span,
    others: impl Iterator<Item = &'a Symbol>,
) -> Option<Lint> {
    if reviewer.constants.set().len() > MAX_DECLARED {
        return None;
    }
    let meant = others.filter(|other| is_slip(&name, other)).min()?;
    let message = format!("nothing sets `{name}`; did you mean the constant `{meant}`?");
    let lint = Lint::of(&MISSPELT_CONSTANT, span.clone(), message);
    Some(Lint { problem: with_respelling(lint.problem, &name, [meant.as_str()]), ..lint })
}

/// Whether the start of a file shows a command line with `-c name=` or `--const name=`.
fn is_documented(model: &Model, name: &str) -> bool {
    model.members().any(|file| {
        let header = &model.text(file)[..model.text(file).floor_char_boundary(MAX_HEADER)];
        let is_option = |before: &str| {
            ["-c", "--const"].iter().any(|it| before.trim_end_matches([' ', '=']).ends_with(it))
        };
        header.match_indices(&format!("{name}=")).any(|(at, _)| is_option(&header[..at]))
    })
}
