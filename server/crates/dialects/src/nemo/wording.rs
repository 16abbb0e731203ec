//! Explains the syntax errors that are peculiar to Nemo.

use crate::syntax::{Fault, Wording};
use crate::{Code, Problem};

pub(super) const NO_ARGUMENTS: &str = "Nemo has no atoms without arguments; give it one, as in `done(1)`";

pub(super) static WORDING: Wording = Wording {
    engine: "Nemo",
    line_comment: "%",
    block_comment: ["/*", "*/"],
    directives: &["@base", "@declare", "@export", "@import", "@output", "@parameter", "@prefix"],
    foreign_directives: &[
        (&["show", "printsize", "query"], "`@output p .` or an `@export` makes a predicate a result"),
        (&["decl", "type"], "predicates need no declaration"),
        (&["input", "source"], "`@import p :- csv { resource = \"p.csv\" } .` loads facts"),
        (&["const", "define"], "`@parameter $n = 3 .` names a value"),
        (&["include"], "a program is one file"),
    ],
    has_constraints: false,
    spellings: &[(&["not", "\\+", "!", "¬", "-"], "~", "negation"), (&[":"], ":-", "\"if\"")],
    explain,
};

fn explain(fault: &Fault) -> Option<Problem> {
    let causes = [directive, term, literal];
    causes.into_iter().find_map(|explain| explain(fault))
}

fn directive(fault: &Fault) -> Option<Problem> {
    let message = match (fault.source(&fault.first()), fault.found()) {
        ("@output", "/" | "(") => "`@output` takes a predicate's name alone",
        ("@import" | "@export", ":") if fault.bracket() == "{" => {
            return fault.respelt(fault.found.clone(), " =", "an option is written `name = value`");
        }
        ("@import" | "@export", "(" | "." | "[") if fault.open.is_empty() => {
            "this directive names a predicate and then a format with its options in braces, as in `p :- csv { resource = \"p.csv\" }`"
        }
        ("@prefix", _) if fault.before.len() < 4 => {
            "a prefix is declared as in `@prefix ex: <http://example.org/> .`"
        }
        ("@parameter", _) if fault.before.len() == 1 => "a parameter's name starts with `$`",
        _ => return None,
    };
    Some(fault.here(message))
}

fn term(fault: &Fault) -> Option<Problem> {
    if let Some(sign) = fault.operator_in_comment("%")
        && fault.text[sign.end..]
            .trim_start()
            .starts_with(|first: char| first.is_ascii_digit() || first == '?')
        && fault.is_mended_by(&[crate::Edit::replace(sign.clone(), "*")])
    {
        return Some(Problem::new(
            Code::Syntax,
            sign,
            "`%` starts a comment; Nemo writes `REM(?x, 2)` for the remainder",
        ));
    }
    let message = match (fault.previous(), fault.found()) {
        (_, "..") => "Nemo has no intervals; list the values, or count with a rule",
        (_, "[") if !fault.open.is_empty() => "Nemo has no lists or records",
        ("(" | "," | "=", "-") => "only a number can have a sign; write `0 - ?x`",
        (_, "?") => "a variable's name follows its `?` directly, and starts with a letter",
        (_, "{") if fault.previous().starts_with('#') => {
            "an aggregate stands in the head, as in `size(#count(?x)) :- p(?x) .`"
        }
        (_, found) if found.len() > 1 && found.starts_with('_') => {
            "a name starts with a letter; `_` stands alone"
        }
        _ => return fault.lacking(&["mod", "\\"], "*", "Nemo writes `REM(?x, 2)` for the remainder"),
    };
    Some(fault.here(message))
}

fn literal(fault: &Fault) -> Option<Problem> {
    let (previous, index) = (fault.previous(), fault.before.len().saturating_sub(1));
    let is_name = previous.starts_with(|first: char| first.is_ascii_alphabetic());
    let starts_literal = fault.open.is_empty() && matches!(fault.preceding(index), "" | ":-" | "," | "~");
    if is_name
        && starts_literal
        && matches!(fault.found(), "." | "," | ":-")
        && !fault.source(&fault.first()).starts_with('@')
    {
        return Some(Problem::new(Code::Syntax, fault.last(), NO_ARGUMENTS));
    }
    match fault.found() {
        "{" if fault.before.is_empty() => {
            Some(fault.here("Nemo has no choice rules; it derives one set of facts"))
        }
        "<" | ">" if fault.is_in_body() && matches!(fault.preceding(index), "<" | ">" | "=") => {
            Some(fault.here("comparisons cannot be chained; write two, with a `,` between them"))
        }
        _ if fault.is_at_line_end() || fault.line_from(fault.found.end).is_empty() => None,
        _ => fault.lacking(&[";", "or", "||", "|"], ",", "Nemo has no \"or\"; write one rule for each case"),
    }
}
