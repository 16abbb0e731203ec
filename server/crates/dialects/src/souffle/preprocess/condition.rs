//! Evaluates the expression of an `#if`.

use super::{
    Fault, describe,
    expand::{CALL_BYTES, Expander},
    lexer::{Kind, character},
    macros::{Presence, Table, Token},
};

const DEPTH: usize = 100;

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

#[derive(Clone, Copy)]
pub struct Condition {
    pub holds: bool,
    /// It comes out the same under every `-M`.
    pub fixed: bool,
}

pub fn is_defined(name: &str, table: &Table) -> Condition {
    let meaning = table.get(name);
    let holds = meaning.is_some_and(|meaning| meaning.current.is_some());
    let fixed =
        meaning.is_some_and(|meaning| meaning.settled || (holds && meaning.presence == Presence::Certain));
    Condition { holds, fixed }
}

/// `None` if the tokens are no expression. The error is the limit that they exceed.
pub fn evaluate(mut tokens: &[Token], table: &Table, budget: &mut usize) -> Result<Option<Condition>, Fault> {
    let (mut plain, mut fixed) = (Vec::new(), true);
    while let Some(first) = tokens.first() {
        let (name, length) = match tokens {
            [_, open, name, close, ..] if first.is("defined") && open.is("(") && close.is(")") => (name, 4),
            [_, name, ..] if first.is("defined") => (name, 2),
            _ => {
                plain.push(first.clone());
                tokens = &tokens[1..];
                continue;
            }
        };
        let defined = is_defined(&name.text, table);
        fixed &= defined.fixed;
        plain.push(Token::new(Kind::Number, if defined.holds { "1" } else { "0" }, None, true));
        tokens = &tokens[length..];
    }
    let allowed = CALL_BYTES.min(*budget);
    let mut expander = Expander::new(table, None, allowed);
    let tokens = expander.expand(plain);
    *budget -= allowed - expander.budget;
    let tokens = match tokens.map_err(|failure| describe(&failure, allowed)) {
        Ok(tokens) => tokens,
        Err(limit @ Fault::Limit(_)) => return Err(limit),
        Err(_) => return Ok(None),
    };
    fixed &= !expander.doubtful && expander.constants.iter().all(|constant| constant.settled);
    fixed &= tokens.iter().all(|token| token.kind != Kind::Word);
    let mut parser = Parser { tokens: &tokens, is_too_deep: false };
    let value = parser.conditional(0).filter(|_| parser.tokens.is_empty());
    if parser.is_too_deep {
        return Err(Fault::Limit(format!("this condition nests more than {DEPTH} deep")));
    }
    Ok(value.map(|value| Condition { holds: value != 0, fixed }))
}

struct Parser<'a> {
    tokens: &'a [Token],
    is_too_deep: bool,
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> Option<()> {
        self.tokens = self.tokens.split_first().filter(|(first, _)| first.is(text))?.1;
        Some(())
    }

    fn conditional(&mut self, depth: usize) -> Option<i64> {
        let value = self.binary(0, depth)?;
        if self.eat("?").is_none() {
            return Some(value);
        }
        let then = self.conditional(depth + 1)?;
        self.eat(":")?;
        let otherwise = self.conditional(depth + 1)?;
        Some(if value != 0 { then } else { otherwise })
    }

    fn binary(&mut self, loosest: usize, depth: usize) -> Option<i64> {
        let mut left = self.operand(depth)?;
        while let Some((operator, rest)) = self.tokens.split_first()
            && let Some(level) = OPERATORS.iter().position(|level| level.contains(&&*operator.text))
            && level >= loosest
        {
            self.tokens = rest;
            left = apply(&operator.text, left, self.binary(level + 1, depth + 1)?);
        }
        Some(left)
    }

    fn operand(&mut self, depth: usize) -> Option<i64> {
        self.is_too_deep |= depth > DEPTH;
        let (token, rest) = self.tokens.split_first().filter(|_| !self.is_too_deep)?;
        self.tokens = rest;
        match (token.kind, &*token.text) {
            (Kind::Word, _) => Some(0),
            (Kind::Number, text) => {
                character(text.as_bytes()).map(|(value, _)| value).or_else(|| number(text))
            }
            (_, "(") => self.conditional(depth + 1).filter(|_| self.eat(")").is_some()),
            (_, "!") => Some(i64::from(self.operand(depth + 1)? == 0)),
            (_, "~") => Some(!self.operand(depth + 1)?),
            (_, "-") => Some(self.operand(depth + 1)?.wrapping_neg()),
            (_, "+") => self.operand(depth + 1),
            _ => None,
        }
    }
}

fn number(text: &str) -> Option<i64> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(u64::cast_signed)
}

fn apply(operator: &str, left: i64, right: i64) -> i64 {
    match operator {
        "||" => i64::from(left != 0 || right != 0),
        "&&" => i64::from(left != 0 && right != 0),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => i64::from(left == right),
        "!=" => i64::from(left != right),
        "<" => i64::from(left < right),
        "<=" => i64::from(left <= right),
        ">" => i64::from(left > right),
        ">=" => i64::from(left >= right),
        "<<" => left.wrapping_shl(right as u32),
        ">>" => left.wrapping_shr(right as u32),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        // A division by zero may stand on the side of `&&` that C does not evaluate.
        "/" => left.checked_div(right).unwrap_or(0),
        _ => left.checked_rem(right).unwrap_or(0),
    }
}
