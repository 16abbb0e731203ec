//! Says why a variable is unsafe, from where it is written.

use crate::syntax::{Node, descend};
use crate::{Code, Edit, Problem, Span};

/// How one occurrence fails to give its variable a value. The first that applies to a variable tells most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Pooled,
    Conditional,
    Aggregated,
    Computed,
    Negated,
    Compared,
    Other,
}

/// `is_local` says that the variable at the span belongs to one condition.
pub(super) fn problem(text: &str, statement: Node, span: Span, is_local: bool) -> Problem {
    let name = &text[span.clone()];
    let problem = |cause: &str| {
        Problem::new(Code::UnsafeVariable, span.clone(), format!("`{name}` is unsafe: {cause}"))
    };
    if name == "*" {
        return problem("it stands for any value only in an atom of the body");
    }
    let is_meant =
        |node: Node| if name == "_" { node.byte_range() == span } else { &text[node.byte_range()] == name };
    let pooled = "`;` between arguments makes one rule for each side, and one of those gives it no value; write an atom for each";
    if is_local && uses(statement, Use::Other, &is_meant) == Some(Use::Pooled) {
        return problem(pooled);
    }
    if is_local {
        return problem("no positive literal or assignment in its condition gives it a value");
    }
    let Some(body) = statement.child_by_field_name("body") else {
        let head = statement.child_by_field_name("head");
        return match (arrow(text, statement), head.and_then(|head| head.child_by_field_name("atom"))) {
            (Some(arrow), _) => problem("`<-` is read as \"less than minus\"; a rule is written with `:-`")
                .with_fix("Change `<-` to `:-`", Edit::replace(arrow, ":-")),
            (_, Some(_)) if name == "_" => problem("a fact needs a value for each argument"),
            (_, Some(_)) => {
                problem("a fact cannot have variables, and a name that starts in upper case is one")
            }
            _ if statement.kind() == "show_term" => problem(
                "`#show p/2.` shows a predicate, and a term needs a condition, as in `#show X : p(X).`",
            ),
            _ => problem("there is no body or condition to give it a value"),
        };
    };
    problem(match uses(body, Use::Other, &is_meant) {
        Some(Use::Pooled) => pooled,
        Some(Use::Conditional) => {
            "a literal with a condition gives no value to a variable that is also used outside it"
        }
        Some(Use::Aggregated) => "an aggregate gives no value to a variable that is also used outside it",
        Some(Use::Computed) => {
            "no positive literal gives it a value, since this arithmetic cannot be solved for it"
        }
        Some(Use::Negated) => "a negated atom only tests it, and no positive literal gives it a value",
        Some(Use::Compared) => "a comparison only tests it, and no positive literal gives it a value",
        Some(Use::Other) | None => "no positive literal or assignment in the body gives it a value",
    })
}

/// The most telling use of the variable at or below the node, which itself stands in this `context`.
fn uses(node: Node, context: Use, is_meant: &dyn Fn(Node) -> bool) -> Option<Use> {
    let context = match node.kind() {
        "variable" | "anonymous" => return is_meant(node).then_some(context),
        "arguments" if context != Use::Negated && node.parts().any(|part| part.kind() == ";") => Use::Pooled,
        _ if context != Use::Other => context,
        "conditional_literal" => Use::Conditional,
        "aggregate" | "set_aggregate" | "comparison" => Use::Compared,
        "binary_operation" | "absolute" | "interval" => Use::Computed,
        "literal" if node.child_by_field_name("sign").is_some() => Use::Negated,
        _ => context,
    };
    let is_aggregate = matches!(node.kind(), "aggregate" | "set_aggregate");
    let within = |part: Node| if is_aggregate && part.kind() != "guard" { Use::Aggregated } else { context };
    node.parts().filter_map(|part| uses(part, within(part), is_meant)).min()
}

/// `p(X) <- q(X).` is a comparison of two terms.
fn arrow(text: &str, statement: Node) -> Option<Span> {
    let mut found = None;
    descend(statement, |node| {
        let start = node.start_byte();
        found = found
            .take()
            .or((node.kind() == "<" && text[start..].starts_with("<- ")).then_some(start..start + 2));
        true
    });
    found
}
