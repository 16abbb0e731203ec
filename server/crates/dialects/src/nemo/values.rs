//! Literals as values: two spellings give one term exactly when Nemo takes them for one value.
//!
//! Each function gives `None` where Nemo's reading is not known, or where it refuses the literal.

use filtering::Term;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

const INTEGER_TYPES: &[&str] = &[
    "integer",
    "long",
    "int",
    "short",
    "byte",
    "unsignedLong",
    "unsignedInt",
    "unsignedShort",
    "unsignedByte",
    "positiveInteger",
    "nonNegativeInteger",
    "negativeInteger",
    "nonPositiveInteger",
];

pub(super) fn number(written: &str) -> Option<Term> {
    for (prefix, radix) in [("0b", 2), ("0o", 8), ("0x", 16)] {
        if let Some(digits) = written.strip_prefix(prefix) {
            return i64::from_str_radix(digits, radix).ok().map(Term::Integer);
        }
    }
    // A type marker does not make a whole number a float: `1f` is `1`.
    let digits = written.trim_end_matches(['f', 'd']);
    match digits.parse() {
        Ok(integer) => Some(Term::Integer(integer)),
        Err(_) if written.ends_with('f') => float(digits),
        Err(_) => double(digits),
    }
}

// Adding zero turns -0.0 into 0.0, which Nemo does not tell apart.
fn float(digits: &str) -> Option<Term> {
    let value = digits.parse::<f32>().ok().filter(|value| value.is_finite())? + 0.0;
    Some(Term::number(&format!("{value:?}f"), value.into()))
}

fn double(digits: &str) -> Option<Term> {
    let value = digits.parse::<f64>().ok().filter(|value| value.is_finite())? + 0.0;
    Some(Term::number(&format!("{value:?}"), value))
}

/// The text between the quotes. There are no escapes.
pub(super) fn content(string: &str) -> &str {
    let quote = if string.starts_with("\"\"\"") { 3 } else { 1 };
    &string[quote..string.len() - quote]
}

/// `language` is empty, or a tag with its `@`.
pub(super) fn string(content: &str, language: &str) -> Term {
    let quote = if content.contains('"') { "\"\"\"" } else { "\"" };
    Term::constant(&format!("{quote}{content}{quote}{}", language.to_ascii_lowercase()))
}

pub(super) fn typed(content: &str, datatype: &str) -> Option<Term> {
    let integer = |digits: &str| digits.parse().ok().map(Term::Integer);
    match (datatype.strip_prefix(XSD).unwrap_or_default(), content) {
        ("string", _) => Some(string(content, "")),
        ("boolean", "true" | "1") => Some(boolean(true)),
        ("boolean", "false" | "0") => Some(boolean(false)),
        ("boolean" | "float", _) => None,
        ("double", _) => double(content),
        ("decimal", _) => match content.split_once('.').unwrap_or((content, "")) {
            (whole, fraction) if fraction.bytes().all(|digit| digit == b'0') => integer(whole),
            _ => None,
        },
        (name, _) if INTEGER_TYPES.contains(&name) => integer(content),
        _ => Some(Term::constant(&format!("\"{content}\"^^<{datatype}>"))),
    }
}

/// Its name is not `true`, which is that of the IRI `<true>`.
pub(super) fn boolean(value: bool) -> Term {
    Term::constant(&format!("\"{value}\"^^<{XSD}boolean>"))
}

/// How a constant is written unless some rule spells it otherwise.
pub(super) fn plain(constant: &Term) -> String {
    match constant {
        Term::Number(name, _) | Term::Constant(name) | Term::Parameter(name) => name.to_string(),
        Term::Integer(value) => value.to_string(),
        _ => "_".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn xsd(content: &str, name: &str) -> Option<Term> {
        typed(content, &format!("{XSD}{name}"))
    }

    #[test]
    fn each_row_is_one_value_and_no_two_rows_are() {
        let rows = [
            vec![
                number("15"),
                number("+015"),
                number("15f"),
                number("0xf"),
                number("0o17"),
                number("0b1111"),
            ],
            vec![number("5"), xsd("05", "int"), xsd("5.00", "decimal")],
            vec![number("5.0"), number("0.5e1d"), xsd("5", "double")],
            vec![number("5.0f"), number("5e0f")],
            vec![number("0.0"), number("-0.0")],
            vec![number("99999999999999999999"), number("1e20")],
            vec![Some(string(content("\"\"\"5\"\"\""), "")), xsd("5", "string")],
            vec![Some(string("5", "@en")), Some(string("5", "@EN"))],
            vec![Some(boolean(true)), xsd("1", "boolean")],
            vec![xsd("5", "gYear")],
        ];
        for (index, row) in rows.iter().enumerate() {
            assert!(row.iter().all(|value| value.is_some() && *value == row[0]), "{row:?}");
            assert!(rows[..index].iter().all(|other| other[0] != row[0]), "{row:?}");
        }
    }

    #[test]
    fn doubtful_literals_have_no_value() {
        assert_eq!([number("1e999"), xsd("1.50", "decimal"), xsd("1.5", "float")], [None, None, None]);
    }
}
