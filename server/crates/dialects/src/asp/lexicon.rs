//! The words and tokens of ASP.

use super::dlv::DlvTokens;
use super::lexical::{ClingoTokens, Tokens};
use crate::Name;
use crate::lexicon::Place::{Literal, Statement, Term};
use crate::lexicon::{
    Context, Lexicon, Namespaces, Place, Token, TokenKind, Word, line_end, punctuation, run_end, word,
};

pub(super) static LEXICON: Lexicon = Lexicon {
    token: token::<ClingoTokens>,
    place,
    words: WORDS,
    ignores_case: false,
    has_plain_variables: false,
    namespaces: Namespaces::ByArity,
    section: Some("#program"),
    check_name,
    default_file: |_, _| None,
    is_read_by_engine: |text, name| {
        matches!(name, "query" | "imin" | "imax" | "istop") && text.contains("<incmode>")
    },
    runs_with_neighbours: true,
    constant_option: "-c",
};

pub(super) static DLV_LEXICON: Lexicon = Lexicon { token: token::<DlvTokens>, ..LEXICON };

fn token<T: Tokens>(text: &str, start: usize) -> (TokenKind, usize) {
    let (bytes, rest) = (text.as_bytes(), &text[start..]);
    if let Some(end) = script_end(text, start) {
        return (TokenKind::Foreign, end);
    }
    if let Some(end) = T::comment(bytes, start) {
        return (TokenKind::Comment, end);
    }
    match rest.as_bytes() {
        [b'"', ..] => (TokenKind::String, T::string(bytes, start).unwrap_or_else(|| line_end(text, start))),
        _ if rest.starts_with("#sum+") => (TokenKind::Keyword, start + 5),
        [b'#', ..] => (TokenKind::Keyword, run_end(text, start + 1, b"_")),
        [b'0'..=b'9', ..] => (TokenKind::Number, run_end(text, start, b"")),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'\'', ..] => {
            let end = run_end(text, start, b"_'");
            (kind_of_word(&text[start..end]), end)
        }
        [b'.', b'.', ..] => (TokenKind::Sign, start + 2),
        [b':', b'~', ..] => (TokenKind::Separator, start + 2),
        // The weight of a weak constraint still belongs to it.
        [b'.', ..] if rest[1..].trim_start().starts_with('[') => (TokenKind::Separator, start + 1),
        _ => punctuation(text, start),
    }
}

/// The end of a script's code, if that starts here.
fn script_end(text: &str, start: usize) -> Option<usize> {
    let before = text[..start].trim_end().strip_suffix(')')?.trim_end();
    let language = before.trim_end_matches(|character: char| character.is_ascii_lowercase());
    language.trim_end().strip_suffix('(')?.trim_end().strip_suffix("#script")?;
    Some(text[start..].find("#end").map_or(text.len(), |end| start + end)).filter(|end| *end > start)
}

fn kind_of_word(word: &str) -> TokenKind {
    match word.trim_start_matches(['_', '\'']).starts_with(|first: char| first.is_ascii_lowercase()) {
        true if word == "not" => TokenKind::Keyword,
        true => TokenKind::Name,
        false => TokenKind::Variable,
    }
}

fn place(context: &Context) -> Place {
    let (directive, previous) = (context.directive(), context.previous_text());
    let item = match context.open.last() {
        Some(bracket) if bracket.token.text == "{" => {
            // A theory atom's name is the only word at no known place; any other name is a lower bound.
            let has_tuples = |callee: Token| callee.text.starts_with('#') || callee.place == Place::Other;
            if bracket.callee.is_some_and(has_tuples) && !bracket.has_colon { Term } else { Literal }
        }
        Some(_) => Term,
        None if context.is_in_body => Literal,
        None if matches!(directive, "#show" | "#defined" | "#project") => Place::Listing,
        None => Literal,
    };
    match directive {
        "#program" | "#include" | "#script" | "#theory" => Place::Other,
        "#const" if previous == directive => Place::Other,
        "#show" | "#defined" | "#project" | "#external" | "#heuristic" if previous == directive => item,
        _ if matches!(previous, "@" | "&") && is_prefix(context) => Place::Other,
        _ if previous == "|" && !context.is_in_body && context.open.is_empty() => Literal,
        _ => context.place_in_rule(item),
    }
}

/// Whether the last token starts a call of a script or a theory atom, and is no operator.
fn is_prefix(context: &Context) -> bool {
    context.previous.is_some_and(|previous| previous.place != Place::Operator)
}

fn check_name(of: Name, name: &str) -> Result<(), &'static str> {
    let first = name.trim_start_matches(['_', '\'']).chars().next().unwrap_or_default();
    let is_word = run_end(name, 0, b"_'") == name.len();
    match of {
        Name::Variable(..) if is_word && first.is_ascii_uppercase() => Ok(()),
        Name::Variable(..) => Err("it must start with a capital, and hold only letters, digits, `_` and `'`"),
        _ if name == "not" => Err("it is a keyword"),
        _ if is_word && first.is_ascii_lowercase() => Ok(()),
        _ => Err("it must start with a small letter, and hold only letters, digits, `_` and `'`"),
    }
}

#[rustfmt::skip]
const WORDS: &[Word] = &[
    word(Statement, "#show $predicate.", "Prints the atoms of `name/arity`, and hides all that no `#show` names. `#show term : body.` prints a term wherever the body holds."),
    word(Statement, "#const $name = $value.", "Replaces the name with the value in all terms. `-c name=value` overrides it."),
    word(Statement, "#include \"$file\".", "Reads another file, once."),
    word(Statement, "#defined $predicate.", "Says that `name/arity` may have no rule here, which silences the warning about it."),
    word(Statement, "#external $atom.", "Keeps an atom that no rule derives, so that its truth can be set from outside. It is false by default."),
    word(Statement, "#minimize { $weight, $tuple : $condition }.", "Prefers answer sets with a smaller sum of weights over the distinct tuples. `weight@level` sets a priority."),
    word(Statement, "#maximize { $weight, $tuple : $condition }.", "Prefers answer sets with a greater sum of weights over the distinct tuples. `weight@level` sets a priority."),
    word(Statement, "#minimise { $weight, $tuple : $condition }.", "Another spelling of `#minimize`."),
    word(Statement, "#maximise { $weight, $tuple : $condition }.", "Another spelling of `#maximize`."),
    word(Statement, "#program $name.", "Starts a part that is grounded on request, with values for its parameters. Rules before any part are in `base`."),
    word(Statement, "#project $predicate.", "With `--project`, answer sets that agree on these atoms count as one."),
    word(Statement, "#heuristic $atom : $body. [$value, $modifier]", "With `--heuristic=Domain`, guides the search: the modifier is `level`, `sign`, `factor`, `init`, `true` or `false`."),
    word(Statement, "#edge ($from, $to) : $body.", "Adds an edge to a graph that must have no cycle in any answer set."),
    word(Statement, "#script ($language) $code #end.", "Embeds Python or Lua. Terms call its functions as `@name(…)`, and a `main` takes over grounding and solving."),
    word(Statement, "#theory $name { $definitions }.", "Declares the terms and atoms of a theory, which are written `&name { … }`."),
    word(Literal, "not $atom", "Holds unless the atom is in the answer set."),
    word(Literal, "#count { $tuple : $condition }", "The number of distinct tuples whose condition holds."),
    word(Literal, "#sum { $weight, $tuple : $condition }", "The sum of the first terms of the distinct tuples whose condition holds."),
    word(Literal, "#sum+ { $weight, $tuple : $condition }", "Like `#sum`, but it leaves out negative weights."),
    word(Literal, "#min { $term : $condition }", "The least first term of a tuple whose condition holds, or `#sup` if there is none."),
    word(Literal, "#max { $term : $condition }", "The greatest first term of a tuple whose condition holds, or `#inf` if there is none."),
    word(Literal, "#times { $factor, $tuple : $condition }", "In DLV, the product of the first terms of the distinct tuples whose condition holds."),
    word(Literal, "#true", "Always holds."),
    word(Literal, "#false", "Never holds."),
    word(Term, "#inf", "The term that is less than all others."),
    word(Term, "#sup", "The term that is greater than all others."),
];
