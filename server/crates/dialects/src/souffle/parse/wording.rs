//! Explains the syntax errors that are peculiar to Soufflé.

use crate::syntax::{Fault, Wording};
use crate::{Code, Edit, Problem};

pub(super) static WORDING: Wording = Wording {
    engine: "Soufflé",
    line_comment: "//",
    block_comment: ["/*", "*/"],
    directives: &[
        ".comp",
        ".decl",
        ".functor",
        ".include",
        ".init",
        ".input",
        ".lattice",
        ".limitsize",
        ".number_type",
        ".once",
        ".output",
        ".override",
        ".plan",
        ".pragma",
        ".printsize",
        ".symbol_type",
        ".type",
    ],
    foreign_directives: &[
        (&["show", "export", "print", "query"], "`.output p` writes a relation"),
        (&["import", "load"], "`.input p` reads a relation from `p.facts`"),
        (&["declare", "relation", "rel"], "`.decl p(x: number)` declares a relation"),
        (&["const", "parameter"], "`#define N 3` names a value"),
    ],
    has_constraints: false,
    spellings: &[
        (&["not", "\\+", "~", "¬"], "!", "negation"),
        (&["or", "||", "|", "∨"], ";", "\"or\""),
        (&["mod", "\\"], "%", "the remainder"),
        (&["**"], "^", "a power"),
        (&[":"], ":-", "\"if\""),
        (&["#count"], "count", "this aggregate"),
    ],
    explain,
};

/// The reserved words that people most often take for a name.
const RESERVED: &[&str] = &[
    "as", "cat", "contains", "count", "inline", "input", "magic", "match", "max", "mean", "min", "nil",
    "ord", "output", "range", "strlen", "substr", "sum",
];

fn explain(fault: &Fault) -> Option<Problem> {
    let causes = [reserved, directive, rule];
    causes.into_iter().find_map(|explain| explain(fault))
}

/// Why the word cannot be a name, if it cannot.
pub(super) fn as_name(word: &str) -> Option<String> {
    RESERVED.contains(&word).then(|| format!("`{word}` is a reserved word, so it cannot be a name"))
}

fn reserved(fault: &Fault) -> Option<Problem> {
    let word = fault.tokens().rev().take(2).find(|token| RESERVED.contains(&fault.source(token)))?;
    let message = as_name(fault.source(word))?;
    let is_name = fault.is_mended_by(&[Edit::insert(word.end, "_")]);
    is_name.then(|| Problem::new(Code::Syntax, word.clone(), message))
}

fn directive(fault: &Fault) -> Option<Problem> {
    let first = Some(fault.source(&fault.first())).filter(|first| WORDING.directives.contains(first))?;
    let is_attribute = matches!(fault.preceding(fault.before.len().saturating_sub(1)), "(" | ",");
    let message = match (first, fault.found()) {
        (_, "." | ";") if fault.open.is_empty() => {
            return fault.respelt(
                fault.found.clone(),
                "",
                format!("a directive does not end with `{}`", fault.found()),
            );
        }
        (".decl", _) if fault.bracket() == "(" && is_attribute && fault.previous() != ":" => {
            "an attribute is a name and a type, as in `x: number`"
        }
        (".decl", "/" | "") if fault.before.len() == 2 => {
            "a relation is declared with its attributes, as in `.decl p(x: number)`"
        }
        (".input" | ".output" | ".printsize", "/") => {
            "this directive takes a relation's name alone, without its arity"
        }
        _ => return None,
    };
    Some(fault.here(message))
}

fn rule(fault: &Fault) -> Option<Problem> {
    let (previous, index) = (fault.previous(), fault.before.len().saturating_sub(1));
    let message = match (previous, fault.found()) {
        ("", ":-") => "Soufflé has no constraints; derive the violations into a relation, and output that",
        ("", "{") => "Soufflé has no choice rules; it derives one set of facts",
        (_, "..") if !fault.open.is_empty() || fault.is_in_body() => {
            "Soufflé has no intervals; `x = range(1, 4)` gives 1, 2 and 3"
        }
        (_, "|") if fault.bracket() == "[" => "a record's fields are separated by `,`, as in `[head, tail]`",
        ("count", "{" | "(") => "this aggregate is written `count : { p(x) }`",
        ("sum" | "min" | "max" | "mean", "{") => "this aggregate is written as in `sum x : { p(x) }`",
        (_, "<" | ">") if fault.is_in_body() && matches!(fault.preceding(index), "<" | ">" | "=") => {
            "comparisons cannot be chained; write two, with a `,` between them"
        }
        (_, "." | "," | ":-")
            if previous.starts_with(char::is_alphabetic)
                && matches!(fault.preceding(index), "" | ":-" | "," | "!") =>
        {
            let message = "an atom needs its parentheses, even without arguments";
            return fault.respelt(fault.last(), &format!("{previous}()"), message);
        }
        _ => return None,
    };
    Some(fault.here(message))
}
