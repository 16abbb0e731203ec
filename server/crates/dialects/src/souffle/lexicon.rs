//! The words and tokens of Soufflé.

use crate::Name;
use crate::lexicon::Place::{Literal, Operator, Qualifier, Statement, Term, Type};
use crate::lexicon::{
    Context, DefaultFile, Lexicon, Namespaces, Place, Token, TokenKind, Word, block_comment_end, line_end,
    option_value, punctuation, run_end, word,
};

pub(super) static LEXICON: Lexicon = Lexicon {
    token,
    place,
    words: WORDS,
    ignores_case: false,
    has_plain_variables: true,
    namespaces: Namespaces::One,
    section: None,
    check_name,
    default_file,
    is_read_by_engine: |_, _| false,
    runs_with_neighbours: false,
    constant_option: "-M",
};

fn token(text: &str, start: usize) -> (TokenKind, usize) {
    let rest = &text[start..];
    match rest.as_bytes() {
        [b'/', b'/', ..] => (TokenKind::Comment, line_end(text, start)),
        [b'/', b'*', ..] => (TokenKind::Comment, block_comment_end(text, start)),
        [b'"', ..] => (TokenKind::String, string_end(text, start)),
        [b'#', ..] => preprocessor_word(text, start),
        _ if follows_preprocessor_word(text, start) => (TokenKind::Foreign, continued_line_end(text, start)),
        [b'0'..=b'9', ..] => (TokenKind::Number, dotted_end(text, start, u8::is_ascii_digit)),
        [b'.', b'a'..=b'z', ..] if is_directive(text, start) => {
            (TokenKind::Keyword, run_end(text, start + 1, b"_"))
        }
        _ if rest.starts_with("choice-domain") => (TokenKind::Keyword, start + "choice-domain".len()),
        [b'$' | b'@', ..] => (TokenKind::Name, dotted_end(text, start + 1, u8::is_ascii_alphabetic)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'?', ..] => {
            let end = dotted_end(text, start, |byte| byte.is_ascii_alphabetic() || *byte == b'_');
            (if is_reserved(&text[start..end]) { TokenKind::Keyword } else { TokenKind::Name }, end)
        }
        [b'<', b':', ..] => (TokenKind::Sign, start + 2),
        _ => punctuation(text, start),
    }
}

fn preprocessor_word(text: &str, start: usize) -> (TokenKind, usize) {
    match run_end(text, start + 1, b"") {
        end if end > start + 1 || line_end(text, start) == end => (TokenKind::Keyword, end),
        _ => (TokenKind::Foreign, continued_line_end(text, start)),
    }
}

fn follows_preprocessor_word(text: &str, start: usize) -> bool {
    let before = text[..start].trim_end_matches([' ', '\t']);
    before.trim_end_matches(|character: char| character.is_ascii_lowercase()).ends_with('#')
}

fn continued_line_end(text: &str, start: usize) -> usize {
    let mut end = line_end(text, start);
    while end < text.len() && text[..end].ends_with('\\') {
        end = line_end(text, end + if text[end..].starts_with("\r\n") { 2 } else { 1 });
    }
    end
}

fn string_end(text: &str, start: usize) -> usize {
    let (mut is_escaped, limit) = (false, continued_line_end(text, start));
    let is_end = |byte: u8| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    text[start + 1..limit].bytes().position(is_end).map_or(limit, |end| start + end + 2)
}

/// The end of a number or a qualified name, whose parts after a dot start as `continues` says.
fn dotted_end(text: &str, start: usize, continues: fn(&u8) -> bool) -> usize {
    let mut end = run_end(text, start, b"_?");
    while matches!(&text.as_bytes()[end..], [b'.', next, ..] if continues(next)) {
        end = run_end(text, end + 1, b"_?");
    }
    end
}

/// In `p(1).q(2).` the dot ends a fact. At the start of a line, any word after it is meant as a directive.
fn is_directive(text: &str, start: usize) -> bool {
    let before = text[..start].trim_end_matches([' ', '\t']);
    before.is_empty()
        || before.ends_with(['\n', '\r'])
        || is_reserved(&text[start..run_end(text, start + 1, b"_")])
}

fn is_reserved(name: &str) -> bool {
    let is_named = |word: &&Word| word.form.starts_with(name) && word.name() == name;
    WORDS.iter().filter(is_named).any(|word| !matches!(word.place, Type | Place::Option))
}

fn place(context: &Context) -> Place {
    let (directive, previous, bracket) = (context.directive(), context.previous_text(), context.open.last());
    let starts_item = matches!(previous, "(" | ",");
    match (directive, bracket) {
        (".comp", Some(_)) => Statement,
        (".comp" | ".init", _) if previous == "<" || (previous == "," && directive == ".init") => Type,
        (".comp", _) if context.is_in_body && matches!(previous, ":" | ",") => Place::Component,
        (".init", _) if previous == "=" => Place::Component,
        (".decl" | ".type" | ".functor", _) if previous == ":" => Type,
        (".type", None) if matches!(previous, "=" | "<:" | "|") => Type,
        (".functor", Some(_)) if starts_item => Type,
        (".lattice", _) if previous == directive => Type,
        (".decl", None)
            if previous == ")" || context.previous.is_some_and(|last| last.place == Qualifier) =>
        {
            Qualifier
        }
        (".input" | ".output" | ".printsize" | ".limitsize" | ".override", None)
            if !context.follows_value =>
        {
            Place::Listing
        }
        (".input" | ".output" | ".printsize" | ".limitsize", Some(_)) if starts_item => Place::Option,
        // The preprocessor's line and the end of a component stand between statements.
        _ if directive.starts_with('#') || context.first.is_some_and(|first| first.text == "}") => Statement,
        ("", _) => place_in_clause(context),
        _ => Place::Other,
    }
}

fn place_in_clause(context: &Context) -> Place {
    let item = match context.open.last() {
        None => Literal,
        Some(bracket) if bracket.callee.is_some_and(|callee| callee.text == "as") && bracket.commas > 0 => {
            Type
        }
        Some(bracket) if bracket.token.text == "{" => Literal,
        // Parentheses at the start of a literal may hold a disjunction.
        Some(bracket) if bracket.token.text == "(" && bracket.token.place == Literal => Literal,
        Some(_) => Term,
    };
    if context.previous_text() == ":" { Literal } else { context.place_in_rule(item) }
}

fn check_name(of: Name, name: &str) -> Result<(), &'static str> {
    let further: &[u8] = if matches!(of, Name::Macro(_)) { b"_" } else { b"_?" };
    let is_primitive = WORDS.iter().any(|word| word.place == Type && word.form == name);
    if run_end(name, 0, further) < name.len()
        || name == "_"
        || !name.starts_with(|first: char| !first.is_numeric())
    {
        Err("it must start with a letter or `_`, and hold only letters, digits and `_`")
    } else if is_reserved(name) || (is_primitive && matches!(of, Name::Type(_) | Name::Macro(_))) {
        Err("it is a keyword")
    } else {
        Ok(())
    }
}

/// A database is no text, so it does not count.
pub(crate) fn imported_file(statement: &[Token], predicate: &str) -> Option<String> {
    statement.first().filter(|first| first.text == ".input")?;
    if !matches!(option_value(statement, "IO"), None | Some("file" | "jsonfile")) {
        return None;
    }
    let named = option_value(statement, "filename").map(str::to_owned);
    named.or_else(|| Some(default_file(statement, predicate)?.name))
}

fn default_file(statement: &[Token], predicate: &str) -> Option<DefaultFile> {
    let is_transfer = |token: &&Token| {
        token.kind == TokenKind::Keyword && matches!(token.text.trim_start_matches('.'), "input" | "output")
    };
    let extension = if statement.iter().find(is_transfer)?.text.ends_with("input") { "facts" } else { "csv" };
    let option = |key: &str| option_value(statement, key);
    let extension = match option("IO") {
        Some("stdin" | "stdout" | "stdoutprintsize" | "json") => return None,
        Some("sqlite") => return Some(DefaultFile { name: predicate.to_owned(), option: None }),
        Some("jsonfile") => "json",
        _ => extension,
    };
    option("filename")
        .is_none()
        .then(|| DefaultFile { name: format!("{predicate}.{extension}"), option: Some("filename") })
}

#[rustfmt::skip]
const WORDS: &[Word] = &[
    word(Statement, ".decl $name($attribute: $type)", "Declares a relation, with the name and type of each attribute."),
    word(Statement, ".input $relation", "Loads a relation's facts, by default from the tab-separated file `name.facts`."),
    word(Statement, ".output $relation", "Writes a relation's facts, by default to the tab-separated file `name.csv`."),
    word(Statement, ".printsize $relation", "Prints how many facts a relation has."),
    word(Statement, ".limitsize $relation(n=$size)", "Stops a relation's recursion once it has this many facts."),
    word(Statement, ".type $name", "Declares a subtype (`<: T`), a union (`= A | B`), a record (`= [x: T]`) or a type with branches (`= A {x: T} | B {}`)."),
    word(Statement, ".comp $name { $statements }", "Declares a component: types, relations and rules of which each instance gets its own copy."),
    word(Statement, ".init $name = $component", "Makes an instance of a component. Its relations are named `name.relation`."),
    word(Statement, ".override $relation", "Drops the rules that the base component has for an `overridable` relation."),
    word(Statement, ".functor $name($parameter: $type): $result", "Declares a function from a shared library, to be called as `@name(…)`."),
    word(Statement, ".lattice $type<> { $operators }", "Gives a type its `Bottom`, `Lub` and `Glb`, with which attributes marked `<>` are merged."),
    word(Statement, ".pragma \"$option\" \"$value\"", "Sets an option as the command line would."),
    word(Statement, ".plan $version: ($order)", "Fixes the order in which the rule before it joins its atoms."),
    word(Statement, ".include \"$file\"", "Reads another file, without the preprocessor."),
    word(Statement, ".once", "Skips the rest of this file if `.include` has read it before."),
    word(Statement, "#include \"$file\"", "Inserts another file's text."),
    word(Statement, "#define $name $text", "Defines a macro. `-M` defines one from the command line."),
    word(Statement, "#undef $name", "Ends a macro's definition."),
    word(Statement, "#if $condition", "Keeps the following lines only if the condition is not 0."),
    word(Statement, "#ifdef $name", "Keeps the following lines only if the macro is defined."),
    word(Statement, "#ifndef $name", "Keeps the following lines only if the macro is not defined."),
    word(Statement, "#elif $condition", "Keeps the following lines if no earlier branch was kept and the condition is not 0."),
    word(Statement, "#else", "Keeps the following lines if no earlier branch was kept."),
    word(Statement, "#endif", "Ends `#if`, `#ifdef` or `#ifndef`."),
    word(Statement, "#pragma once", "Keeps this file from being included twice."),
    word(Type, "number", "A signed integer."),
    word(Type, "unsigned", "An integer without a sign. Its arithmetic wraps around."),
    word(Type, "float", "A floating-point number."),
    word(Type, "symbol", "A string."),
    word(Qualifier, "btree", "Stores the relation in B-trees, which is the default."),
    word(Qualifier, "btree_delete", "Stores the relation in B-trees from which subsumption can delete."),
    word(Qualifier, "brie", "Stores the relation in a trie, which suits dense data."),
    word(Qualifier, "eqrel", "Makes a binary relation reflexive, symmetric and transitive."),
    word(Qualifier, "inline", "Never stores the relation: its rules are copied into those that read it."),
    word(Qualifier, "no_inline", "Keeps the relation from being inlined."),
    word(Qualifier, "magic", "Applies the magic set transformation to the relation."),
    word(Qualifier, "no_magic", "Exempts the relation from the magic set transformation."),
    word(Qualifier, "overridable", "Lets a derived component replace the relation's rules with `.override`."),
    word(Qualifier, "choice-domain $attributes", "Keeps only the first fact that is derived for each value of these attributes."),
    word(Qualifier, "input", "An old way to write `.input`."),
    word(Qualifier, "output", "An old way to write `.output`."),
    word(Qualifier, "printsize", "An old way to write `.printsize`."),
    word(Place::Option, "IO=$kind", "Where the facts are: `file`, `stdin`, `stdout`, `sqlite`, `json` or `jsonfile`."),
    word(Place::Option, "filename=\"$file\"", "The file, instead of the one that is named after the relation."),
    word(Place::Option, "delimiter=\"$text\"", "What separates the columns; by default, a tab."),
    word(Place::Option, "headers=true", "The first line holds the names of the columns."),
    word(Place::Option, "columns=\"$numbers\"", "The columns to read, counted from 0, as in `2:0`."),
    word(Place::Option, "rfc4180=true", "Fields are separated by commas and may be quoted."),
    word(Place::Option, "compress=true", "Writes the file with gzip."),
    word(Place::Option, "dbname=\"$file\"", "The database for `IO=sqlite`."),
    word(Literal, "match($pattern, $text)", "Holds if the regular expression matches the whole text."),
    word(Literal, "contains($part, $text)", "Holds if the first string occurs in the second."),
    word(Literal, "true", "Always holds."),
    word(Literal, "false", "Never holds."),
    word(Term, "count : { $body }", "The number of matches of the body."),
    word(Term, "sum $term : { $body }", "The sum of the term over the matches of the body."),
    word(Term, "mean $term : { $body }", "The average of the term over the matches of the body, as a float."),
    word(Term, "min $term : { $body }", "The least value of the term over the matches of the body. It fails if there is none."),
    word(Term, "max $term : { $body }", "The greatest value of the term over the matches of the body. It fails if there is none."),
    word(Term, "min($a, $b)", "The least of two or more values."),
    word(Term, "max($a, $b)", "The greatest of two or more values."),
    word(Term, "cat($a, $b)", "Joins two or more strings."),
    word(Term, "strlen($text)", "The length of a string."),
    word(Term, "substr($text, $start, $length)", "A part of a string. Positions count from 0."),
    word(Term, "ord($value)", "The number that stands for a string inside the engine. It says nothing of alphabetical order."),
    word(Term, "range($from, $to)", "Each number from the first up to the second, without it. A third argument is the step."),
    word(Term, "to_number($value)", "Converts to a signed integer. A string that is none aborts the run."),
    word(Term, "to_unsigned($value)", "Converts to an integer without a sign."),
    word(Term, "to_float($value)", "Converts to a floating-point number."),
    word(Term, "to_string($value)", "Converts to a string."),
    word(Term, "as($value, $type)", "Gives a value another type, without converting it."),
    word(Term, "autoinc()", "A new number each time that it is evaluated."),
    word(Term, "recursive_iteration_cnt()", "The number of the current round of a recursion."),
    word(Term, "nil", "The empty value of every record type."),
    word(Term, "bnot $value", "Inverts each bit."),
    word(Term, "lnot $value", "1 for 0, and else 0."),
    word(Operator, "band", "The bits that are set in both operands."),
    word(Operator, "bor", "The bits that are set in either operand."),
    word(Operator, "bxor", "The bits that are set in exactly one operand."),
    word(Operator, "bshl", "Shifts bits to the left."),
    word(Operator, "bshr", "Shifts bits to the right, and keeps the sign."),
    word(Operator, "bshru", "Shifts bits to the right, and fills with zeros."),
    word(Operator, "land", "1 if neither operand is 0, and else 0."),
    word(Operator, "lor", "0 if both operands are 0, and else 1."),
    word(Operator, "lxor", "1 if exactly one operand is 0, and else 0."),
];
