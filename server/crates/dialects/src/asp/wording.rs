//! Explains the syntax errors that are peculiar to ASP.

use crate::syntax::{Fault, Wording};
use crate::{Code, Edit, Problem, Span};

pub(super) static CLINGO: Wording = WORDING;

pub(super) static DLV: Wording = Wording { engine: "DLV", ..WORDING };

const WORDING: Wording = Wording {
    engine: "clingo",
    line_comment: "%",
    block_comment: ["%*", "*%"],
    directives: &[
        "#const",
        "#defined",
        "#edge",
        "#external",
        "#heuristic",
        "#include",
        "#maximize",
        "#maximise",
        "#minimize",
        "#minimise",
        "#program",
        "#project",
        "#script",
        "#show",
        "#theory",
    ],
    foreign_directives: &[
        (&["output", "export", "printsize", "query"], "`#show p/2.` prints a predicate"),
        (&["decl", "declare", "type"], "predicates need no declaration"),
        (&["input", "import"], "give it a file of facts beside the program, or `#include` one"),
        (&["define", "parameter"], "`#const n = 3.` names a value"),
        (&["hide"], "`#show.` hides all atoms, and `#show p/2.` all but those of `p`"),
        (&["domain"], "write the domain's atom in each rule that needs it"),
    ],
    has_constraints: true,
    spellings: &[
        (&["\\+", "!", "~", "¬", "not"], "not", "negation"),
        (&["#div"], "/", "division"),
        (&["#pow"], "**", "a power"),
        (&["mod", "rem", "#mod"], "\\", "the remainder"),
        (&["count"], "#count", "this aggregate"),
        (&["sum"], "#sum", "this aggregate"),
        (&["min"], "#min", "this aggregate"),
        (&["max"], "#max", "this aggregate"),
        (&["...", "to"], "..", "an interval"),
    ],
    explain,
};

fn explain(fault: &Fault) -> Option<Problem> {
    let causes = [number, remainder, name, directive, grouping, aggregate, control];
    causes.into_iter().find_map(|explain| explain(fault))
}

fn at(span: &Span, message: impl Into<String>) -> Option<Problem> {
    Some(Problem::new(Code::Syntax, span.clone(), message))
}

fn number(fault: &Fault) -> Option<Problem> {
    let is_number = |span: &Span| fault.source(span).starts_with(|first: char| first.is_ascii_digit());
    let mut last = fault.tokens().rev().take(2);
    if let Some(decimal) = last.find(|span| is_number(span) && fault.source(span).contains('.')) {
        return at(
            decimal,
            format!("{} has only integers; scale the numbers, such as by 100", fault.engine()),
        );
    }
    let (span, written) = (Some(&fault.found).filter(|span| is_number(span))?, fault.found());
    if written.len() > 1 && written.starts_with('0') && written.bytes().all(|byte| byte.is_ascii_digit()) {
        let digits = Some(written.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
        return fault.respelt(span.clone(), digits, "a number cannot start with 0");
    }
    let is_word = written.contains(|letter: char| letter.is_ascii_alphabetic()) && !written.starts_with("0x");
    let message = "a name cannot start with a digit, and a product needs its `*`";
    at(span, message).filter(|_| is_word && fault.is_mended_by(&[Edit::replace(span.clone(), "1")]))
}

/// In `X % 2 = 0.`, the comment takes the end of the rule.
fn remainder(fault: &Fault) -> Option<Problem> {
    let sign = fault.operator_in_comment("%")?;
    let message = format!("`%` starts a comment; {} writes `\\` for the remainder", fault.engine());
    let is_operand = |first: char| first.is_ascii_digit() || first.is_ascii_uppercase();
    fault
        .respelt(sign.clone(), "\\", message)
        .filter(|_| fault.text[sign.end..].trim_start().starts_with(is_operand))
}

fn name(fault: &Fault) -> Option<Problem> {
    let is_variable = |span: &Span| fault.source(span).starts_with(|first: char| first.is_ascii_uppercase());
    if let Some(name) = fault.found().strip_prefix(['?', '$']).filter(|name| !name.is_empty()) {
        let variable = name[..1].to_uppercase() + &name[1..];
        return fault.respelt(
            fault.found.clone(),
            &variable,
            "a variable starts in upper case, and has no sigil",
        );
    }
    let names_constant = fault.previous() == "#const";
    let is_listed = matches!(fault.previous(), "#defined" | "#program") && is_variable(&fault.found);
    let span = if names_constant || is_listed { fault.found.clone() } else { fault.last() };
    let is_literal = matches!(fault.found(), "(" | "." | "," | ":-" | ";" | "}" | ":");
    let written =
        Some(fault.source(&span)).filter(|_| is_variable(&span) && (is_literal || span == fault.found))?;
    let lower = match written.contains(|letter: char| letter.is_ascii_lowercase()) {
        true => written[..1].to_lowercase() + &written[1..],
        false => written.to_lowercase(),
    };
    let subject = match fault.bracket() {
        _ if names_constant => "a constant",
        "(" => "a function",
        _ => "a predicate",
    };
    let message = format!("{subject} starts in lower case; `{written}` is a variable");
    let problem = fault.respelt(span, &lower, message)?;
    // The uses of the constant would stay variables.
    Some(if names_constant { Problem { fixes: Vec::new(), ..problem } } else { problem })
}

fn directive(fault: &Fault) -> Option<Problem> {
    let first = fault.source(&fault.first());
    let message = match (first, fault.previous(), fault.found()) {
        (":~", ".", _) => "a weak constraint needs its weight after the dot, such as `[1@0,X]`",
        ("#include", "#include", _) => "`#include` takes a file's name in double quotes",
        ("#const", _, found) if found.starts_with(|first: char| first.is_ascii_uppercase()) => {
            "a constant's value cannot have variables"
        }
        ("#const", _, "..") => "a constant has one value, so it cannot be an interval",
        ("#minimize" | "#maximize", _, "[" | "(") if fault.before.len() == 1 => {
            "the elements to optimise go in braces, as in `#minimize { C,X : cost(X,C) }.`"
        }
        ("#show", _, ":-") => "the condition of `#show` follows `:`",
        (":-", "dynamic" | "discontiguous" | "table", _) if fault.before.len() == 2 => {
            "predicates need no declaration; `#defined p/1.` says that one may have no facts"
        }
        (_, _, found)
            if found.len() > 2
                && found.starts_with('"')
                && found.contains('\\')
                && !fault.is_at_line_end() =>
        {
            let plain = Edit::replace(fault.found.clone(), "\"\"");
            let message = "a string has only the escapes `\\\"`, `\\\\` and `\\n`";
            return at(&fault.found, message).filter(|_| fault.is_mended_by(&[plain]));
        }
        _ => return None,
    };
    Some(fault.here(message))
}

/// Parentheses around literals are read as a term.
fn grouping(fault: &Fault) -> Option<Problem> {
    let (mut depth, mut closed) = (0, None);
    for (index, token) in fault.before.iter().enumerate().rev().take_while(|_| fault.previous() == ")") {
        depth += i32::from(fault.source(token) == ")") - i32::from(fault.source(token) == "(");
        if depth == 0 {
            closed =
                Some(index).filter(|_| fault.open.is_empty() && matches!(fault.found(), "." | "," | ";"));
            break;
        }
    }
    let is_comparison = matches!(fault.found(), "<" | ">" | "=" | "!" | "not");
    let index = closed.or(fault.open.first().copied().filter(|_| is_comparison && fault.open.len() == 1))?;
    let open = Some(&fault.before[index]).filter(|open| fault.source(open) == "(")?;
    match fault.preceding(index) {
        "not" => {
            let problem = at(open, "`not` takes one literal, without parentheses")?;
            let inside = &fault.before[index + 1..];
            // Without its parentheses, only the first of several literals would be negated.
            let mut depth = 0;
            let is_one = inside.iter().map(|token| fault.source(token)).all(|token| {
                depth += i32::from(token == "(") - i32::from(token == ")");
                depth != 0 || !matches!(token, "," | ";")
            });
            let blank = if fault.text[..open.start].ends_with(' ') { "" } else { " " };
            let edits = vec![Edit::replace(open.clone(), blank), Edit::delete(fault.last())];
            let mended = (closed.is_some() && is_one)
                .then(|| fault.mended(problem.clone(), "Remove the parentheses", edits));
            mended.flatten().or(Some(problem))
        }
        ":-" | "," => at(open, "parentheses cannot group literals; for \"or\", write one rule for each case"),
        _ => None,
    }
}

fn aggregate(fault: &Fault) -> Option<Problem> {
    match (fault.previous(), fault.found()) {
        (function @ ("#count" | "#sum" | "#min" | "#max"), "(" | "[") => Some(
            fault.here(format!("an aggregate's elements go in braces, as in `{function} {{ X : p(X) }}`")),
        ),
        (_, "#abs") => at(&fault.found, "the absolute value is written `|X|`"),
        (_, ":") if fault.before.iter().any(|token| fault.source(token) == ":") => fault.respelt(
            fault.found.clone(),
            ",",
            "a condition has one `:`, and then `,` between its literals",
        ),
        (_, "[") if fault.source(&fault.first()) != ":~" && !fault.is_at_line_end() => {
            at(&fault.found, "a sum is written with braces, as in `#sum { W,X : p(X,W) }`")
        }
        (_, "#avg" | "#mean") => {
            at(&fault.found, "there is no such aggregate; divide a `#sum` by a `#count`")
        }
        (_, "#count" | "#sum" | "#min" | "#max") if fault.bracket() == "(" => at(
            &fault.found,
            "an aggregate is no term; give its value to a variable in the body, as in `N = #count { X : p(X) }`",
        ),
        (_, ",") if fault.bracket() == "{" => {
            fault.respelt(fault.found.clone(), ";", "`;` separates the elements in braces, not `,`")
        }
        _ => None,
    }
}

fn control(fault: &Fault) -> Option<Problem> {
    if !fault.is_in_body() {
        return fault.habit(&["or", "v", "||", "∨"], "|").map(|(span, edits)| {
            let message = format!("{} writes `|` between the atoms of a disjunction", fault.engine());
            let fixes = vec![crate::Fix { title: "Change to `|`".to_owned(), edits }];
            Problem { fixes, ..Problem::new(Code::Syntax, span, message) }
        });
    }
    (fault.lacking(&["or", "||", "|", "∨"], ",", "a body has no \"or\"; write one rule for each case"))
        .or_else(|| {
            fault.lacking(
                &["!"],
                "a",
                "there is no cut, since the order of rules and literals does not matter",
            )
        })
}
