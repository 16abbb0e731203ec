//! The forms of Soufflé's operators and built-in functions.

use crate::souffle::declare::hierarchy::Sort::{self, Float, Record, Signed, Sum, Symbol, Unsigned};

pub struct Builtin {
    /// Its spellings, with spaces between them.
    names: &'static str,
    /// Finishes the sentence "`name` …".
    pub usage: &'static str,
    /// The operands of an infix operator need only share a primitive type with its result.
    pub is_infix: bool,
    /// The fewest and the most arguments.
    pub arity: (usize, usize),
    /// In the order in which Soufflé prefers them.
    pub overloads: &'static [Overload],
}

/// The sorts of the parameters, of which the last one repeats, and of the result.
#[derive(PartialEq)]
pub struct Overload(&'static [Sort], pub Sort);

const SYMBOLS: Overload = Overload(&[Symbol], Symbol);
const SIGNED: Overload = Overload(&[Signed], Signed);
const UNSIGNED: Overload = Overload(&[Unsigned], Unsigned);
const FLOATS: Overload = Overload(&[Float], Float);

const fn conversions(result: Sort) -> [Overload; 4] {
    [
        Overload(&[Symbol], result),
        Overload(&[Signed], result),
        Overload(&[Unsigned], result),
        Overload(&[Float], result),
    ]
}

const fn infix(names: &'static str, usage: &'static str, overloads: &'static [Overload]) -> Builtin {
    Builtin { names, usage, is_infix: true, arity: (2, 2), overloads }
}

const fn function(
    names: &'static str,
    arity: (usize, usize),
    usage: &'static str,
    overloads: &'static [Overload],
) -> Builtin {
    Builtin { names, usage, is_infix: false, arity, overloads }
}

const ANY: (usize, usize) = (0, usize::MAX);
const ONE: (usize, usize) = (1, 1);
const SAME_PRIMITIVE: &str = "takes and gives values of one primitive type";
const SAME_NUMERIC: &str = "takes and gives numbers of one type";
const SAME_INTEGER: &str = "takes and gives integers of one type";

static NEGATION: Builtin = function("-", ONE, "takes and gives a `number` or a `float`", &[SIGNED, FLOATS]);

static BUILTINS: &[Builtin] = &[
    infix("+", SAME_PRIMITIVE, &[SYMBOLS, SIGNED, UNSIGNED, FLOATS]),
    infix("- * / ^", SAME_NUMERIC, &[SIGNED, UNSIGNED, FLOATS]),
    infix("% band bor bshl bshr bshru bxor land lor lxor", SAME_INTEGER, &[SIGNED, UNSIGNED]),
    function("bnot lnot", ONE, SAME_INTEGER, &[SIGNED, UNSIGNED]),
    function("max min", ANY, SAME_PRIMITIVE, &[SYMBOLS, SIGNED, UNSIGNED, FLOATS]),
    function("range", (2, 3), SAME_NUMERIC, &[SIGNED, UNSIGNED, FLOATS]),
    function("cat", ANY, "takes symbols and gives a `symbol`", &[SYMBOLS]),
    function("strlen", ONE, "takes a `symbol` and gives a `number`", &[Overload(&[Symbol], Signed)]),
    function(
        "substr",
        (3, 3),
        "takes a `symbol` and two numbers, and gives a `symbol`",
        &[Overload(&[Symbol, Signed], Symbol)],
    ),
    function("to_string", ONE, "takes a primitive value and gives a `symbol`", &conversions(Symbol)),
    function("to_number", ONE, "takes a primitive value and gives a `number`", &conversions(Signed)),
    function("to_unsigned", ONE, "takes a primitive value and gives an `unsigned`", &conversions(Unsigned)),
    function("to_float", ONE, "takes a primitive value and gives a `float`", &conversions(Float)),
    function(
        "ord",
        ONE,
        "gives a `number`",
        &[
            Overload(&[Symbol], Signed),
            SIGNED,
            Overload(&[Unsigned], Signed),
            Overload(&[Float], Signed),
            Overload(&[Record], Signed),
            Overload(&[Sum], Signed),
        ],
    ),
];

pub fn find(name: &str, arguments: usize) -> Option<&'static Builtin> {
    if (name, arguments) == ("-", 1) {
        return Some(&NEGATION);
    }
    BUILTINS.iter().find(|builtin| builtin.names.split(' ').any(|known| known == name))
}

impl Builtin {
    /// `ord` takes any value, and so leaves the types of its argument alone.
    pub fn is_ord(&self) -> bool {
        self.names == "ord"
    }
}

impl Overload {
    pub fn parameter(&self, position: usize) -> Sort {
        self.0[position.min(self.0.len() - 1)]
    }
}
