//! Recognises a plain rule without the parser: one line of atoms over words and constants, and of comparisons of a
//! word with a constant.

/// Larger numbers may not fit into their type.
const MAX_DIGITS: usize = 9;

const COMPARISONS: [&str; 6] = ["!=", "<=", ">=", "=", "<", ">"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term<'a> {
    /// A variable, unless Soufflé reserves the word.
    Word(&'a str),
    Number,
    Symbol,
}

/// A literal without its arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Literal<'a> {
    Head(&'a str),
    Positive(&'a str),
    Negated(&'a str),
    /// The operator, and the constant on its right. The word on its left is its one argument.
    Comparison(&'a str, Term<'a>),
}

#[derive(Default)]
pub struct PlainRule<'a> {
    /// Each with the number of its arguments. The head is first.
    pub literals: Vec<(Literal<'a>, usize)>,
    /// Those of all literals, in order.
    pub arguments: Vec<Term<'a>>,
}

impl<'a> PlainRule<'a> {
    /// Replaces this rule by the one that fills the line. `None` if there is none.
    pub fn read(&mut self, line: &'a str) -> Option<()> {
        self.literals.clear();
        self.arguments.clear();
        let mut rest = Rest(line);
        let head = rest.word()?;
        self.atom(Literal::Head(head), &mut rest)?;
        rest.sign(":-")?;
        loop {
            self.body_literal(&mut rest)?;
            if rest.sign(",").is_none() {
                rest.sign(".")?;
                return rest.0.trim_ascii().is_empty().then_some(());
            }
        }
    }

    fn body_literal(&mut self, rest: &mut Rest<'a>) -> Option<()> {
        if rest.sign("!").is_some() {
            return self.atom(Literal::Negated(rest.word()?), rest);
        }
        let word = rest.word()?;
        if rest.0.starts_with('(') {
            return self.atom(Literal::Positive(word), rest);
        }
        let operator = COMPARISONS.into_iter().find(|operator| rest.sign(operator).is_some())?;
        self.literals.push((Literal::Comparison(operator, rest.constant()?), 1));
        self.arguments.push(Term::Word(word));
        Some(())
    }

    fn atom(&mut self, literal: Literal<'a>, rest: &mut Rest<'a>) -> Option<()> {
        rest.sign("(")?;
        let before = self.arguments.len();
        while rest.sign(")").is_none() {
            if self.arguments.len() > before {
                rest.sign(",")?;
            }
            self.arguments.push(rest.word().map(Term::Word).or_else(|| rest.constant())?);
        }
        self.literals.push((literal, self.arguments.len() - before));
        Some(())
    }
}

/// What is left of the line. Each method skips the spaces before its token.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn skip_spaces(&mut self) {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'));
    }

    fn take_while(&mut self, fits: impl Fn(&u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().take_while(fits).count());
        taken
    }

    fn sign(&mut self, sign: &str) -> Option<()> {
        self.skip_spaces();
        self.0 = self.0.strip_prefix(sign)?;
        Some(())
    }

    fn word(&mut self) -> Option<&'a str> {
        self.skip_spaces();
        self.0.bytes().next().filter(|first| first.is_ascii_alphabetic() || *first == b'_')?;
        Some(self.take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'))
    }

    fn constant(&mut self) -> Option<Term<'a>> {
        if self.sign("\"").is_some() {
            self.take_while(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(byte));
            self.0 = self.0.strip_prefix('"')?;
            return Some(Term::Symbol);
        }
        let digits = self.take_while(u8::is_ascii_digit);
        let is_plain =
            digits == "0" || ((1..=MAX_DIGITS).contains(&digits.len()) && !digits.starts_with('0'));
        is_plain.then_some(Term::Number)
    }
}
