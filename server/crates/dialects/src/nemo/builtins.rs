//! Nemo's built-in functions. Their names ignore case, and no predicate can have one as a bare name.

use std::ops::RangeInclusive;

#[derive(Clone)]
pub(super) struct Builtin {
    pub name: &'static str,
    pub arity: RangeInclusive<usize>,
}

#[rustfmt::skip]
const BY_ARITY: &[(RangeInclusive<usize>, &[&str])] = &[
    (1..=1, &[
        "isInteger", "isFloat", "isDouble", "isIri", "isNumeric", "isNull", "isString", "NOT", "INT", "FLOAT",
        "DOUBLE", "IRI", "STR", "fullStr", "DATATYPE", "LANG", "ABS", "INVERTSIGN", "CEIL", "FLOOR", "ROUND",
        "SQRT", "SIN", "COS", "TAN", "STRLEN", "STRREV", "LCASE", "UCASE", "URIENCODE", "URIDECODE",
    ]),
    (2..=2, &[
        "EQUALITY", "UNEQUALITY", "NUMLESS", "NUMLESSEQ", "NUMGREATER", "NUMGREATEREQ", "SUBTRACTION",
        "DIVISION", "REM", "POW", "LOG", "BITSHL", "BITSHR", "BITSHRU", "COMPARE", "CONTAINS", "REGEX",
        "STRSTARTS", "STRENDS", "STRBEFORE", "STRAFTER", "STRLANG", "LEVENSHTEIN",
    ]),
    (2..=3, &["SUBSTR"]),
    (0..=usize::MAX, &["SUM", "PRODUCT", "MIN", "MAX", "LUKA", "AND", "OR", "BITAND", "BITOR", "BITXOR", "CONCAT"]),
];

impl Builtin {
    pub fn find(written: &str) -> Option<Self> {
        BY_ARITY.iter().find_map(|(arity, names)| {
            let name = names.iter().find(|name| name.eq_ignore_ascii_case(written))?;
            Some(Self { name, arity: arity.clone() })
        })
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        BY_ARITY.iter().flat_map(|(_, names)| names.iter().copied())
    }

    /// The comparison that it is another way to write.
    pub fn sign(&self) -> Option<&'static str> {
        match self.name {
            "EQUALITY" => Some("="),
            "UNEQUALITY" => Some("!="),
            "NUMLESS" => Some("<"),
            "NUMLESSEQ" => Some("<="),
            "NUMGREATER" => Some(">"),
            "NUMGREATEREQ" => Some(">="),
            _ => None,
        }
    }

    /// Nemo 0.10.1 panics on `INT("Bär")`, on an empty language tag, and on the least integer modulo -1.
    pub fn may_panic(&self) -> bool {
        matches!(self.name, "INT" | "STRLANG" | "REM")
    }
}
