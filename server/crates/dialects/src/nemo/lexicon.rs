//! The words and tokens of Nemo.

use crate::Name;
use crate::lexicon::Place::{Format, Literal, Statement, Term};
use crate::lexicon::{
    Context, DefaultFile, Lexicon, Namespaces, Place, Token, TokenKind, Word, block_comment_end, line_end,
    option_value, punctuation, run_end, word,
};

pub(super) static LEXICON: Lexicon = Lexicon {
    token,
    place,
    words: WORDS,
    ignores_case: true,
    has_plain_variables: false,
    namespaces: Namespaces::ByKind,
    section: None,
    check_name,
    default_file,
    is_read_by_engine: |_, _| false,
    runs_with_neighbours: false,
    constant_option: "--param",
};

/// Besides letters and digits, a name may hold these.
const IN_NAMES: &[u8] = b"_%";

fn token(text: &str, start: usize) -> (TokenKind, usize) {
    let rest = &text[start..];
    match rest.as_bytes() {
        [b'%', ..] => (TokenKind::Comment, line_end(text, start)),
        [b'/', b'*', ..] => (TokenKind::Comment, block_comment_end(text, start)),
        [b'"', ..] => (TokenKind::String, string_end(text, start)),
        [b'f', b'"', ..] => (TokenKind::String, string_end(text, start + 1)),
        [b'<', ..] => {
            iri_end(rest).map_or_else(|| punctuation(text, start), |end| (TokenKind::Name, start + end))
        }
        [b'!', b'=', ..] => punctuation(text, start),
        [b'?' | b'!', ..] => (TokenKind::Variable, run_end(text, start + 1, IN_NAMES)),
        [b'$', ..] => (TokenKind::Name, run_end(text, start + 1, IN_NAMES)),
        [b'#', b'[', ..] => (TokenKind::Open, start + 2),
        [b'@' | b'#', ..] => (TokenKind::Keyword, run_end(text, start + 1, IN_NAMES)),
        [b'0'..=b'9', ..] => (TokenKind::Number, joined_end(text, start, b'.', u8::is_ascii_digit)),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] | [b':', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let end = joined_end(text, start, b':', u8::is_ascii_alphabetic);
            (
                if matches!(&text[start..end], "true" | "false") {
                    TokenKind::Keyword
                } else {
                    TokenKind::Name
                },
                end,
            )
        }
        _ => punctuation(text, start),
    }
}

fn string_end(text: &str, start: usize) -> usize {
    let quote = if text[start..].starts_with("\"\"\"") { "\"\"\"" } else { "\"" };
    let inside = start + quote.len();
    text[inside..].find(quote).map_or(text.len(), |end| inside + end + quote.len())
}

/// In `?x<?y,?z>1` the brackets are comparisons.
fn iri_end(rest: &str) -> Option<usize> {
    let end = rest.find(['>', ' ', '\n']).filter(|end| *end > 1 && rest[*end..].starts_with('>'))?;
    (!rest[1..].starts_with(|first: char| first.is_ascii_digit() || "=?$-".contains(first)))
        .then_some(end + 1)
}

/// The end of a number with its fraction, or of a name with its prefix.
fn joined_end(text: &str, start: usize, joint: u8, continues: fn(&u8) -> bool) -> usize {
    let end = run_end(text, start, IN_NAMES);
    match &text.as_bytes()[end..] {
        [found, next, ..] if *found == joint && continues(next) => run_end(text, end + 1, IN_NAMES),
        _ => end,
    }
}

fn place(context: &Context) -> Place {
    let (directive, previous, bracket) = (context.directive(), context.previous_text(), context.open.last());
    let is_transfer = matches!(directive, "@import" | "@export");
    match bracket.map(|bracket| bracket.token.text) {
        _ if matches!(directive, "@base" | "@prefix" | "@declare") => Place::Other,
        None if directive == "@parameter" && previous == directive => Place::Other,
        None if is_transfer && previous == ":-" => Format,
        None if (is_transfer || directive == "@output") && !context.is_in_body && !context.follows_value => {
            Place::Listing
        }
        Some("{") if is_transfer && matches!(previous, "{" | ",") => Place::Option,
        Some("#[") => Place::Other,
        None if previous == "]" => Literal,
        None => context.place_in_rule(Literal),
        Some(_) => context.place_in_rule(Term),
    }
}

fn check_name(of: Name, name: &str) -> Result<(), &'static str> {
    let is_plain = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic()) && run_end(name, 0, b"_") == name.len()
    };
    let is_built_in = |word: &Word| word.place == Term && word.name().eq_ignore_ascii_case(name);
    match of {
        Name::Predicate(_) if WORDS.iter().any(is_built_in) => Err("it is a built-in"),
        Name::Predicate(_)
            if token(name, 0) == (TokenKind::Name, name.len()) && !name.starts_with(['_', '$']) =>
        {
            Ok(())
        }
        _ if is_plain(name) => Ok(()),
        _ => Err("it must start with a letter, and hold only letters, digits and `_`"),
    }
}

pub(crate) fn imported_file(statement: &[Token], predicate: &str) -> Option<String> {
    statement.first().filter(|first| first.text == "@import")?;
    let named = option_value(statement, "resource").map(str::to_owned);
    named.or_else(|| Some(default_file(statement, predicate)?.name))
}

fn default_file(statement: &[Token], predicate: &str) -> Option<DefaultFile> {
    let format = statement.iter().find(|token| token.place == Format)?;
    let extension = super::formats::Format::find(&format.text.to_lowercase())?.extension?;
    let is_named = statement.iter().any(|token| token.place == Place::Option && token.text == "resource");
    (!is_named).then(|| DefaultFile { name: format!("{predicate}.{extension}"), option: Some("resource") })
}

#[rustfmt::skip]
const WORDS: &[Word] = &[
    word(Statement, "@import $predicate :- $format { resource = \"$file\" } .", "Loads a predicate's facts from a file or an address."),
    word(Statement, "@export $predicate :- $format { resource = \"$file\" } .", "Writes a predicate's facts to a file. The resource `\"\"` is standard output."),
    word(Statement, "@output $predicate .", "Makes predicates outputs without writing them to a file."),
    word(Statement, "@prefix $name: <$iri> .", "Lets `name:rest` stand for the IRI followed by `rest`."),
    word(Statement, "@base <$iri> .", "Sets what is put before plain names and relative IRIs."),
    word(Statement, "@parameter $name = $value .", "Declares a constant `$name`. `--param name=value` overrides its value."),
    word(Statement, "@declare $predicate($column: $type) .", "Names the columns of a predicate. Nemo 0.10 does not run it yet."),
    word(Format, "csv { $options }", "Rows of values that commas separate."),
    word(Format, "tsv { $options }", "Rows of values that tabs separate."),
    word(Format, "dsv { $options }", "Rows of values that the option `delimiter` separates."),
    word(Format, "rdf { $options }", "RDF, in the syntax that the file's extension tells."),
    word(Format, "ntriples { $options }", "RDF triples, one on each line."),
    word(Format, "nquads { $options }", "RDF triples with their graph, one on each line."),
    word(Format, "turtle { $options }", "RDF triples in Turtle."),
    word(Format, "trig { $options }", "RDF graphs in TriG."),
    word(Format, "rdfxml { $options }", "RDF triples in XML."),
    word(Format, "json { $options }", "A JSON document, read as triples."),
    word(Format, "sparql { $options }", "The answers that an `endpoint` gives to a `query`."),
    word(Place::Option, "resource = \"$file\"", "The file or address, instead of the file that is named after the predicate."),
    word(Place::Option, "format = ($types)", "How each column is read: `any`, `string`, `int`, `double` or `skip`."),
    word(Place::Option, "limit = $rows", "The most rows to read or write."),
    word(Place::Option, "compression = \"$kind\"", "Only `gzip`, which a file that ends in `.gz` gets anyway."),
    word(Place::Option, "delimiter = \"$character\"", "What separates the columns of `dsv`."),
    word(Place::Option, "ignore_headers = true", "Skips the first row."),
    word(Place::Option, "quoting = false", "Reads quotation marks as ordinary characters."),
    word(Place::Option, "base = <$iri>", "What relative IRIs in an RDF file are resolved against."),
    word(Place::Option, "endpoint = <$iri>", "The SPARQL service to ask."),
    word(Place::Option, "query = \"$text\"", "The SPARQL query whose answers are the facts."),
    word(Place::Option, "http_headers = { $entries }", "Headers to send with the request."),
    word(Place::Option, "http_get_parameters = { $entries }", "Parameters to add to the address."),
    word(Place::Option, "http_post_parameters = { $entries }", "Parameters to send in the request's body."),
    word(Place::Option, "iri_fragment = \"$text\"", "A fragment to add to the address."),
    word(Term, "#count($variable)", "In a head, the number of distinct values in each group. The head's other variables form the groups."),
    word(Term, "#sum($variable)", "In a head, the sum of the distinct values in each group. Further variables tell equal values apart."),
    word(Term, "#min($variable)", "In a head, the least value in each group."),
    word(Term, "#max($variable)", "In a head, the greatest value in each group."),
    word(Term, "true", "The Boolean value true."),
    word(Term, "false", "The Boolean value false."),
    word(Term, "EQUALITY($a, $b)", "Whether two values are the same, as `=`."),
    word(Term, "UNEQUALITY($a, $b)", "Whether two values differ, as `!=`."),
    word(Term, "NUMLESS($a, $b)", "`a < b` on numbers."),
    word(Term, "NUMLESSEQ($a, $b)", "`a <= b` on numbers."),
    word(Term, "NUMGREATER($a, $b)", "`a > b` on numbers."),
    word(Term, "NUMGREATEREQ($a, $b)", "`a >= b` on numbers."),
    word(Term, "isInteger($value)", "Whether the value is an integer."),
    word(Term, "isFloat($value)", "Whether the value is a float of 32 bits."),
    word(Term, "isDouble($value)", "Whether the value is a float of 64 bits."),
    word(Term, "isNumeric($value)", "Whether the value is a number of any type."),
    word(Term, "isIri($value)", "Whether the value is an IRI."),
    word(Term, "isNull($value)", "Whether the value is a null, such as an existential rule makes."),
    word(Term, "isString($value)", "Whether the value is a string."),
    word(Term, "AND($a, $b)", "Whether all of the Boolean values are true."),
    word(Term, "OR($a, $b)", "Whether any of the Boolean values is true."),
    word(Term, "NOT($value)", "The opposite of a Boolean value."),
    word(Term, "INT($value)", "The value as an integer."),
    word(Term, "FLOAT($value)", "The value as a float of 32 bits."),
    word(Term, "DOUBLE($value)", "The value as a float of 64 bits."),
    word(Term, "IRI($text)", "The IRI that a string spells."),
    word(Term, "STR($value)", "A value's text, without its type or language."),
    word(Term, "fullStr($value)", "A value's text as RDF writes it, with its type or language."),
    word(Term, "DATATYPE($value)", "The IRI of a value's type."),
    word(Term, "LANG($text)", "The language tag of a string."),
    word(Term, "STRLANG($text, $language)", "The string with this language tag."),
    word(Term, "SUM($a, $b)", "Adds any number of numbers, as `+`."),
    word(Term, "SUBTRACTION($a, $b)", "`a - b`."),
    word(Term, "PRODUCT($a, $b)", "Multiplies any number of numbers, as `*`."),
    word(Term, "DIVISION($a, $b)", "`a / b`."),
    word(Term, "REM($a, $b)", "What is left when `a` is divided by `b`."),
    word(Term, "INVERTSIGN($number)", "The number with the opposite sign."),
    word(Term, "ABS($number)", "The number without its sign."),
    word(Term, "MIN($a, $b)", "The least of any number of numbers."),
    word(Term, "MAX($a, $b)", "The greatest of any number of numbers."),
    word(Term, "LUKA($a, $b)", "The Łukasiewicz t-norm of any number of numbers: for two, `MAX(0, a + b - 1)`."),
    word(Term, "POW($base, $exponent)", "The base to the power of the exponent."),
    word(Term, "LOG($number, $base)", "The logarithm of a number to a base."),
    word(Term, "SQRT($number)", "The square root."),
    word(Term, "SIN($radians)", "The sine."),
    word(Term, "COS($radians)", "The cosine."),
    word(Term, "TAN($radians)", "The tangent."),
    word(Term, "ROUND($number)", "The nearest whole number."),
    word(Term, "CEIL($number)", "The least whole number that is not smaller."),
    word(Term, "FLOOR($number)", "The greatest whole number that is not greater."),
    word(Term, "BITAND($a, $b)", "The bits that are set in all of the integers."),
    word(Term, "BITOR($a, $b)", "The bits that are set in any of the integers."),
    word(Term, "BITXOR($a, $b)", "The bits that are set in an odd number of the integers."),
    word(Term, "BITSHL($integer, $places)", "Shifts bits to the left."),
    word(Term, "BITSHR($integer, $places)", "Shifts bits to the right, and keeps the sign."),
    word(Term, "BITSHRU($integer, $places)", "Shifts bits to the right, and fills with zeros."),
    word(Term, "CONCAT($a, $b)", "Joins any number of strings."),
    word(Term, "STRLEN($text)", "The length of a string."),
    word(Term, "STRREV($text)", "The string backwards."),
    word(Term, "UCASE($text)", "The string in capitals."),
    word(Term, "LCASE($text)", "The string in small letters."),
    word(Term, "SUBSTR($text, $start, $length)", "A part of a string. Positions count from 1, and the length may be left out."),
    word(Term, "STRBEFORE($text, $part)", "What stands before the first occurrence of the part."),
    word(Term, "STRAFTER($text, $part)", "What stands after the first occurrence of the part."),
    word(Term, "STRSTARTS($text, $part)", "Whether the text starts with the part."),
    word(Term, "STRENDS($text, $part)", "Whether the text ends with the part."),
    word(Term, "CONTAINS($text, $part)", "Whether the part occurs in the text."),
    word(Term, "REGEX($text, $pattern)", "Whether the regular expression matches somewhere in the text."),
    word(Term, "COMPARE($a, $b)", "-1, 0 or 1, as the first string comes before, equals or comes after the second."),
    word(Term, "LEVENSHTEIN($a, $b)", "How many characters must be added, removed or replaced to turn one string into the other."),
    word(Term, "URIENCODE($text)", "The string with percent escapes, as in an address."),
    word(Term, "URIDECODE($text)", "The string with its percent escapes resolved."),
];
