//! Soufflé's constants and operators as terms that are sound for each kind of value.

use filtering::{Law, Operator, Order, Term};

use crate::souffle::declare::types::Kind;

/// Floats with at most this many digits keep their order when they are rounded to 32 bits.
const FLOAT_DIGITS: usize = 6;

const TAGS: [(Kind, &str); 3] =
    [(Kind::Unsigned, "unsigned"), (Kind::Float, "float"), (Kind::Symbol, "symbol")];

/// One operator for each kind of operand: signed arithmetic is exact, unsigned wraps, and floats round.
pub fn operator(name: &str, operands: Kind, arity: usize) -> Operator {
    let order = match operands {
        Kind::Signed => Some(Order::Discrete),
        Kind::Float => Some(Order::Dense),
        _ => None,
    };
    let law = match (name, arity, order) {
        ("+", 2, Some(order)) => Law::Sum(order),
        ("-", 2, Some(order)) => Law::Difference(order),
        _ => Law::Total,
    };
    match TAGS.iter().find(|(kind, _)| *kind == operands) {
        Some((_, tag)) => Operator::new(&format!("{name} {tag}"), law),
        None => Operator::new(name, law),
    }
}

/// The inverse of [`operator`]: its spelling, and the kind of its first operand.
pub fn operation(operator: Operator) -> (&'static str, Kind) {
    let (name, tag) = operator.name.as_str().split_once(' ').unwrap_or((operator.name.as_str(), ""));
    (name, TAGS.iter().find(|(_, known)| *known == tag).map_or(Kind::Signed, |(kind, _)| *kind))
}

pub fn integer(text: &str) -> Option<i64> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x', ..] => (&text[2..], 16),
        [b'0', b'b', ..] => (&text[2..], 2),
        _ => (text, 10),
    };
    let address =
        || text.parse::<std::net::Ipv4Addr>().ok().and_then(|address| i32::try_from(address.to_bits()).ok());
    i64::from_str_radix(digits, radix).ok().or_else(|| address().map(i64::from))
}

/// `None` if the literal has no certain value of that kind.
pub fn number(text: &str, is_negative: bool, kind: Kind) -> Option<Term> {
    match kind {
        Kind::Signed if is_negative => Some(Term::Integer(-integer(text)?)),
        Kind::Signed | Kind::Unsigned if !is_negative => Some(Term::Integer(integer(text)?)),
        Kind::Float => {
            let magnitude: f64 = text.parse().ok().filter(|_| text.len() < 30)?;
            let sign = if is_negative { "-" } else { "" };
            let name = format!("{sign}{magnitude}{}", if magnitude.fract() == 0.0 { ".0" } else { "" });
            let is_short = text.replace('.', "").trim_matches('0').len() <= FLOAT_DIGITS;
            Some(if is_short {
                Term::number(&name, if is_negative { -magnitude } else { magnitude })
            } else {
                Term::Parameter(name.into())
            })
        }
        _ => None,
    }
}

/// A float that equals nothing but itself, unlike 0.0, which equals -0.0, and NaN, which equals nothing.
pub fn is_plain_float(term: &Term) -> bool {
    matches!(term, Term::Number(_, bits) if f64::from_bits(*bits) != 0.0)
}

/// A string in one spelling for each value.
pub fn string(quoted: &str) -> Term {
    const ESCAPES: [(char, char); 6] =
        [('\x07', 'a'), ('\x08', 'b'), ('\x0c', 'f'), ('\r', 'r'), ('\t', 't'), ('\x0b', 'v')];
    let (mut canonical, mut characters) = (String::new(), quoted.chars());
    while let Some(character) = characters.next() {
        match (character, ESCAPES.iter().find(|(raw, _)| *raw == character)) {
            (_, Some((_, letter))) => canonical.extend(['\\', *letter]),
            ('\\', _) => match characters.next() {
                Some('\'') => canonical.push('\''),
                escaped => canonical.extend(['\\'].into_iter().chain(escaped)),
            },
            _ => canonical.push(character),
        }
    }
    Term::constant(&canonical)
}
