"""Soufflé programs with one rule that is built to be well typed, but for random slips of type."""

from random import Random

from support.programs import Program

TYPE_ERRORS = (
    r"Unable to de(duce|termine) type|Ambiguous|type mismatch|no valid overloads|Nil constant"
    r"|Wrong number of arguments|Invalid (arity|conversion|use of functor)|Constraint requires|Cannot compare"
    r"|kind of atom's argument|Couldn't assign types|Branch argument|invalid overload"
)
REFUSALS = {"type-mismatch": TYPE_ERRORS, "not-a-subtype": r"not a subtype of its declared type"}

DECLARATIONS = """\
.type Even <: number
.type Odd <: number
.type Tiny <: Even
.type Whole = Even | Odd
.type Count = number
.type Size <: unsigned
.type Weight <: float
.type City <: symbol
.type Town <: symbol
.type Farm <: symbol
.type Place = City | Town
.type Rural = Town | Farm
.type Pair = [n:Even, s:symbol]
.type Twin = [n:Even, s:symbol]
.type List = [head:number, tail:List]
.type Shape = Dot {} | Box {side:Size, at:Place} | Both {left:Shape, right:Pair}
.type Light = Red {} | Green {}
.functor half(x:Even):number
.functor label(x:float):City
"""
SORTS = [
    ["number", "Even", "Odd", "Tiny", "Whole", "Count"],
    ["unsigned", "Size"],
    ["float", "Weight"],
    ["symbol", "City", "Town", "Farm", "Place", "Rural"],
    ["Pair"],
    ["Twin"],
    ["List"],
    ["Shape"],
    ["Light"],
]
TYPES = [name for sort in SORTS for name in sort]
SORT_OF = {name: sort for sort in SORTS for name in sort}
# The terms of each sort. A word in braces stands for a term of that type.
CONSTANTS = {
    "number": ["1", "-2", "0x1f"],
    "unsigned": ["3", "4u"],
    "float": ["5", "-1.5"],
    "symbol": ['"a"'],
    "Pair": ["nil"],
    "Twin": ["nil"],
    "List": ["nil"],
    "Shape": ["$Dot()"],
    "Light": ["$Red()", "$Green()"],
}
COMPOUNDS = {
    "number": [
        *[
            "({number} + {number})",
            "({number} % 3)",
            "(-{number})",
            "max({number}, {Even})",
            "strlen({symbol})",
        ],
        *["ord({City})", "to_number({float})", "@half({Even})", "(bnot {number})", "range({number}, 9)"],
    ],
    "unsigned": ["({unsigned} * {Size})", "({unsigned} band 1)", "to_unsigned({number})"],
    "float": ["({float} / {Weight})", "(-{float})", "to_float({number})", "min({float}, 1)"],
    "symbol": [
        *["cat({symbol}, {Place})", "substr({symbol}, 0, {number})", "to_string({Size})", "@label({float})"],
        "({City} + {symbol})",
    ],
    "Pair": ["[{Even}, {symbol}]"],
    "Twin": ["[{Even}, {City}]"],
    "List": ["[{number}, {List}]"],
    "Shape": ["$Box({Size}, {Place})", "$Both({Shape}, {Pair})"],
    "Light": ["$Red()"],
}
PATTERNS = {"Pair": ("[{}, {}]", "Even", "symbol"), "List": ("[{}, {}]", "number", "List")}
PATTERNS |= {"Shape": ("$Box({}, {})", "Size", "Place")}
SLIP, NEAR_SLIP = 0.16, 0.36


class Rule:
    """Every variable gets its value from a literal of `body`, so the only faults are those of types."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.body: list[str] = []
        self.variables: dict[str, str] = {}
        self.count = 0

    def slip(self, wanted: str) -> str:
        chance = self.random.random()
        return self.random.choice(
            TYPES if chance < SLIP else SORT_OF[wanted] if chance < NEAR_SLIP else [wanted]
        )

    def fresh(self, of: str) -> str:
        self.count += 1
        self.variables[f"v{self.count}"] = of
        return f"v{self.count}"

    def variable(self, of: str) -> str:
        known = [name for name, own in self.variables.items() if own == of]
        if known and self.random.random() < 0.7:
            return self.random.choice(known)
        name = self.fresh(of)
        self.body.append(f"has{of}({name})")
        return name

    def term(self, wanted: str, depth: int = 2) -> str:
        of, chance = self.slip(wanted), self.random.random()
        if chance < 0.2:
            return self.random.choice(CONSTANTS[SORT_OF[of][0]])
        if chance < 0.6 or depth == 0:
            return self.variable(of)
        if chance < 0.67:
            return f"as({self.term(self.random.choice(SORT_OF[of]), 0)}, {of})"
        first, *rest = self.random.choice(COMPOUNDS[SORT_OF[of][0]]).split("{")
        holes = (part.split("}") for part in rest)
        return first + "".join(self.term(inner, depth - 1) + after for inner, after in holes)

    def aggregate(self) -> str:
        function = self.random.choice(["count", "sum", "min", "max", "mean"])
        of = "float" if function == "mean" else self.random.choice(["number", "Even", "Size", "float"])
        # The target may have the name of a variable outside, which is then another variable.
        own = self.random.choice(["t", *list(self.variables)[:1]]) if function != "count" else "t"
        target = "" if function == "count" else self.random.choice([own, own, f"({own} + 1)"])
        other = self.random.choice(TYPES)
        inner = f"has{self.slip(of)}({own})"
        if own == "t" and self.random.random() < 0.5:
            inner += f", has{self.slip(other)}({self.variable(other)})"
        return f"{self.fresh('number' if function == 'count' else of)} = {function} {target} : {{ {inner} }}"

    def literal(self) -> str:
        of = self.random.choice(TYPES)
        match self.random.randrange(9):
            case 0:
                return f"{self.random.choice(['', '!'])}has{of}({self.term(of)})"
            case 1:
                return f"{self.variable(of)} {self.random.choice(['=', '!='])} {self.term(of)}"
            case 2:
                ordered = self.slip(self.random.choice(["number", "Even", "Size", "float", "City"]))
                return f"{self.term(ordered)} {self.random.choice(['<', '>='])} {self.term(ordered)}"
            case 3:
                test = self.random.choice(["contains", "match"])
                return f"{test}({self.term('symbol')}, {self.term('symbol')})"
            case 4:
                return self.aggregate()
            case 5:
                whole = self.random.choice(list(PATTERNS))
                pattern, *fields = PATTERNS[whole]
                return f"{self.variable(self.slip(whole))} = {pattern.format(*map(self.fresh, fields))}"
            case 6:
                name = self.variable(of)
                return f"(has{self.random.choice(SORT_OF[of])}({name}) ; !has{self.slip(of)}({name}))"
            case 7:
                left = f"[{self.variable(of)}, {self.term('float')}]"
                return f"{left} = [{self.term(of)}, {self.variable('float')}]"
            case _:
                value = self.term(of)
                return f"{self.fresh(of)} = {value}"


def generate(random: Random) -> Program:
    rule = Rule(random)
    for _ in range(random.randint(0, 3)):
        literal = rule.literal()
        rule.body.append(literal)
    result = random.choice([*rule.variables.values(), random.choice(TYPES)])
    head = f"result({rule.term(result)})"
    random.shuffle(rule.body)
    text = f"{head} :- {', '.join(rule.body)}." if rule.body else f"{head}."
    if random.random() < 0.3:
        text = f".comp C<T> {{\n.decl result(x:T)\n{text}\n}}\n.init c = C<{result}>"
    else:
        text = f".decl result(x:{result})\n{text}"
    inputs = [f".decl has{name}(x:{name})\nhas{name}({CONSTANTS[SORT_OF[name][0]][0]})." for name in TYPES]
    used = [statements for name, statements in zip(TYPES, inputs, strict=True) if f"has{name}(" in text]
    return Program(dialect="souffle", program=DECLARATIONS + "\n".join([*used, text]) + "\n", data={})
