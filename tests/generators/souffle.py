"""Random Soufflé programs: typed layers of rules, some inside components, macros and conditionals."""

from dataclasses import dataclass, field
from random import Random

from generators import Sample

# For each type, its values as a program and as a facts file spell them.
SYMBOLS = {'"a"': "a", '"b"': "b", '"ab"': "ab", '"2"': "2"}
NUMBERS = {"0": "0", "1": "1", "2": "2", "0x3": "3", "4": "4", "-1": "-1"}
VALUES = {
    "number": NUMBERS,
    "Id": NUMBERS,
    "symbol": SYMBOLS,
    "Cat": SYMBOLS,
    "Dog": SYMBOLS,
    "Pet": SYMBOLS,
    "unsigned": {"0": "0", "1u": "1", "2": "2", "4294967295": "4294967295"},
    "float": {"0.0": "0", "-0.0": "-0", "1": "1", "1.5": "1.5", "2.0": "2", "-2.5": "-2.5"},
    "Pair": {'[1, "a"]': "[1,a]", '[2, "a"]': "[2,a]", '[1, "b"]': "[1,b]", "nil": "nil"},
    "Shape": {"$Dot()": "$Dot", "$Box(1)": "$Box(1)", "$Box(2)": "$Box(2)", "$Ring(1)": "$Ring(1)"},
}
SUPERTYPES = {"Id": ["number"], "Cat": ["Pet", "symbol"], "Dog": ["Pet"], "Pet": ["symbol"]}
THEMES = [["number"], ["symbol"], ["Id"], ["Cat", "Dog"], ["unsigned"], ["float"], ["Pair"], ["Shape"]]
ORDERS = ["<", "<=", ">", ">="]
PREAMBLE = """\
#ifndef K
#define K 2
#endif
#define SMALL(x) x < 3
#define COPY(from, to) .decl to(a:number) .output to to(x) :- from.
.type Id <: number
.type Cat <: symbol
.type Dog <: symbol
.type Pet = Cat | Dog
.type Pair = [n:number, s:symbol]
.type Shape = Dot {} | Box { n:number } | Ring { n:number }"""


@dataclass
class Body:
    literals: list[str] = field(default_factory=list)
    types: dict[str, str] = field(default_factory=dict)

    def fresh(self, type_name: str) -> str:
        name = f"v{len(self.types)}"
        self.types[name] = type_name
        return name

    def fitting(self, type_name: str) -> list[str]:
        return [name for name, own in self.types.items() if type_name in [own, *SUPERTYPES.get(own, [])]]


class Writer:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.types = ["number", *random.choice(THEMES)]
        self.relations: dict[str, list[str]] = {}
        self.inline: set[str] = set()
        self.statements: list[str] = []
        self.comments: list[str] = []
        self.data: dict[str, str] = {}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def constant(self, type_name: str) -> str:
        if type_name in ("number", "unsigned") and self.chance(0.15):
            return "K"
        return self.random.choice(list(VALUES[type_name]))

    def declaration(self, name: str, types: list[str], qualifier: str = "") -> str:
        self.relations[name] = types
        attributes = ", ".join(f"a{index}:{type_name}" for index, type_name in enumerate(types))
        return f".decl {name}({attributes}) {qualifier}".strip()

    def table(self, name: str, rows: int) -> None:
        types = self.relations[name]
        table = [[self.random.choice(list(VALUES[own].items())) for own in types] for _ in range(rows)]
        if self.chance(0.6):
            self.statements.append(f".input {name}")
            self.data[name] = "; ".join(" ".join(value for _, value in row) for row in table)
        else:
            self.statements.append(
                " ".join(f"{name}({', '.join(text for text, _ in row)})." for row in table)
            )

    def argument(self, type_name: str, body: Body, joins: float) -> str:
        same = [name for name, own in body.types.items() if own == type_name]
        if body.types and self.chance(0.1):
            return self.random.choice([self.constant(type_name), "_"])
        if type_name == "Pair" and self.chance(0.3):
            return f"[{body.fresh('number')}, {body.fresh('symbol')}]"
        if type_name == "Shape" and self.chance(0.3):
            return f"$Box({body.fresh('number')})"
        return self.random.choice(same) if same and self.chance(joins) else body.fresh(type_name)

    def atom(self, name: str, body: Body) -> None:
        types = enumerate(self.relations[name])
        arguments = [self.argument(own, body, 0.06 if index else 0.6) for index, own in types]
        body.literals.append(f"{name}({', '.join(arguments)})")

    def probe(self, name: str, body: Body, spare: str = "_") -> str:
        """An atom that binds nothing new."""
        choices = [[*body.fitting(own) * 2, spare, self.constant(own)] for own in self.relations[name]]
        return f"{name}({', '.join(map(self.random.choice, choices))})"

    def term(self, variable: str, body: Body) -> tuple[str, str]:
        x, own = variable, body.types[variable]
        y = self.random.choice(body.fitting(own))
        numeric = [f"{x} + 1", f"{x} - 1", f"2 * {x}", f"{x} + {y}", f"max({x}, 2)", f"-({x} - {y})"]
        terms = {
            "number": [*numeric, f"{x} + 1", f"{x} % 2", f"{x} band 1", f"{x} - K", f"8 / (2 * {x} + 1)"],
            "unsigned": numeric[:5],
            "float": [*numeric[:4], f"{x} + 0.5"],
            "symbol": [f'cat({x}, "b")', f"substr({x}, 0, 1)"],
        }
        if own == "number" and self.chance(0.1):
            return (
                f'[{x}, "a"]' if "Pair" in self.types else f"$Box({x})",
                "Pair" if "Pair" in self.types else "Shape",
            )
        return self.random.choice(terms.get(own, [x])), own

    def test(self, body: Body) -> str:
        x = self.random.choice(list(body.types))
        own = body.types[x]
        y, constant = self.random.choice(body.fitting(own)), self.constant(own)
        operators = ["=", "=", "!="] + ORDERS * (own not in ("Pair", "Shape"))
        operator = self.random.choice(operators)
        members = [
            name for name, types in self.relations.items() if name[0] == "s" and x in body.fitting(types[0])
        ]
        common = [f"{x} {operator} {constant}"] * 3 + [f"{name}({x})" for name in members]
        term, term_type = self.term(x, body)
        rare = [f"{constant} {operator} {x}", f"{x} {operator} {y}", f"!({x} {operator} {constant})"]
        rare += [f"!{name}({x})" for name in members] + [f"{term} {operator} {constant}"] * (term_type == own)
        rare += {
            "number": [f"SMALL({x})", f"s0({x}), 12 / ({x} - 4) < 0", f"!s0({x}), 6 % ({x} + 7) = 6"],
            "symbol": [f'contains("a", {x})', f'!match("a.*", {x})', f"strlen({x}) < 2"],
            "Pair": [f"{x} = [1, _]", f'{x} = [_, "a"]'],
            "Shape": [f"{x} = $Box(_)"],
        }.get(own, [])
        if self.chance(0.15):
            return f"({self.test(body)} ; {self.test(body)})"
        return self.random.choice(common if self.chance(0.65) else rare)

    def aggregate(self, name: str, body: Body) -> None:
        numbers = [index for index, own in enumerate(self.relations[name]) if own == "number"]
        if not numbers or self.chance(0.4):
            atom = self.probe(name, body)
            body.literals.append(f"{body.fresh('number')} = count : {{ {atom} }}")
            return
        arguments = [self.random.choice([*body.fitting(own), "_", "_"]) for own in self.relations[name]]
        arguments[self.random.choice(numbers)] = "t"
        function, extra = self.random.choice(["min", "max", "sum"]), self.random.choice(["", "", ", t < 3"])
        if function != "sum" and "_" in arguments and self.chance(0.5):
            witness = arguments.index("_")
            arguments[witness] = body.fresh(self.relations[name][witness])
        body.literals.append(
            f"{body.fresh('number')} = {function} t : {{ {name}({', '.join(arguments)}){extra} }}"
        )

    def body(self, reads: list[str], lower: list[str], tests: int) -> Body:
        body = Body()
        for name in reads:
            self.atom(name, body)
        if self.chance(0.2):
            term, own = self.term(self.random.choice(list(body.types)), body)
            body.literals.append(
                f"{body.fresh(own)} = {self.random.choice([term, term, self.constant(own)])}"
            )
        stored = [name for name in lower if name not in self.inline]
        if stored and self.chance(0.15):
            body.literals.append(f"!{self.probe(self.random.choice(stored), body)}")
        if stored and self.chance(0.15):
            self.aggregate(self.random.choice(stored), body)
        body.literals += [self.test(body) for _ in range(tests)]
        if self.chance(0.3):
            self.random.shuffle(body.literals)
        return body

    def head(self, name: str, body: Body) -> str:
        def argument(own: str) -> str:
            fitting = body.fitting(own)
            if not fitting or self.chance(0.07):
                return self.constant(own)
            variable = self.random.choice([name for name in fitting if name not in used] or fitting)
            used.append(variable)
            term, term_type = self.term(variable, body)
            return term if term_type == own and self.chance(0.15) else variable

        used: list[str] = []
        return f"{name}({', '.join(map(argument, self.relations[name]))})"

    def columns(self, body: Body) -> list[str]:
        types = self.random.sample(
            list(body.types.values()), min(len(body.types), self.random.choice([1, 2, 2, 3]))
        )
        return [self.random.choice([own, own, *SUPERTYPES.get(own, [])]) for own in types]

    def rule(self, head: str, body: Body) -> str:
        text = body.literals[0]
        for literal in body.literals[1:]:
            text += self.random.choice([", "] * 8 + [",\n    ", f", {self.comment()}\n    "]) + literal
        if self.chance(0.05):
            text += f" ; {', '.join(body.literals[::-1])}, {self.test(body)}"
        return f"{head} :- {text}."

    def comment(self) -> str:
        self.comments.append(f"// note {len(self.comments)}.")
        return self.comments[-1]

    def reads(self, lower: list[str]) -> list[str]:
        tables = [name for name in self.relations if name[0] == "e"]
        first = self.random.choice(lower[-2:] if lower and self.chance(0.75) else tables)
        return [first, *self.random.choices(tables + lower, k=self.random.choice([0, 0, 1]))]

    def layer(self, name: str, lower: list[str]) -> list[str]:
        bodies = [self.body(self.reads(lower), lower, self.random.choice([0, 0, 0, 1])) for _ in range(2)]
        kind = self.random.choices(["plain", "inline", "component", "two heads", "open"], [14, 1, 3, 1, 1])[0]
        lines = [self.declaration(name, self.columns(bodies[0]), "inline" * (kind == "inline"))]
        head, names = self.head(name, bodies[0]), [name]
        if kind == "two heads":
            lines.append(self.declaration(f"{name}b", self.columns(bodies[0])))
            head, names = f"{head}, {self.head(f'{name}b', bodies[0])}", [name, f"{name}b"]
        lines.append(self.rule(head, bodies[0]))
        if self.chance(0.35):
            rule = self.rule(self.head(name, bodies[1]), bodies[1])
            lines.append(f"#ifdef MORE\n{rule}\n#endif" if self.chance(0.2) else rule)
        if kind == "inline":
            self.inline.add(name)
        elif self.chance(0.45):
            lines.append(self.recursion(name))
        if kind == "component":
            names = [f"g{name}.{name}", f"h{name}.{name}"]
            self.relations |= dict.fromkeys(names, self.relations.pop(name))
            lines = [f".comp C{name} {{", *lines, "}", f".comp D{name} : C{name} {{}}"]
            lines += [f".init g{name} = C{name}", f".init h{name} = D{name}"]
        self.statements += lines
        if kind == "open":
            self.table(name, 2)
        return names

    def recursion(self, name: str) -> str:
        """A step that either copies values or counts up to a bound, so that it ends."""
        types, body = self.relations[name], Body()
        arguments = [body.fresh(own) for own in types]
        body.literals.append(f"{name}({', '.join(arguments)})")
        self.atom(self.random.choice(["e0", "e1"]), body)
        position = self.random.randrange(len(types))
        if types[position] == "number" and self.chance(0.4):
            body.literals.append(f"{arguments[position]} < 5")
            arguments[position] += " + 1"
        else:
            arguments[position] = body.fitting(types[position])[-1]
        head = f"{name}({', '.join(arguments)})"
        return (
            f"{head} :- {', '.join(body.literals)}. .plan 0:(2,1)"
            if self.chance(0.1)
            else self.rule(head, body)
        )

    def generated(self) -> None:
        """A rule with aggregates, ranges and arithmetic, and a reader that equates its variables."""
        names, literals = ["x", "y"], ["n(x, y)"]
        for index in range(self.random.choice([1, 2, 2, 3])):
            a, b = self.random.choices(names, k=2)
            generators = [f"count : n({a}, _)", f"max t{index} : n({a}, t{index})", f"range(0, {a})"]
            generator = self.random.choice(generators)
            values = [generator, generator, f"1 + {generator}", f"{names[-1]} + {b}", f"2 * {names[-1]}"]
            names.append(f"r{index}")
            literals.append(f"{names[-1]} = {self.random.choice(values)}")
        tests = ["{} = {}"] * 4 + ["{} = {} + 1", "n({}, {})", "{} <= {}", "{} = 2"]
        tests = [test.format(*self.random.sample(names, 2)) for test in self.random.choices(tests, k=2)]
        arguments = ", ".join(names)
        self.statements += [
            *(self.declaration(name, ["number"] * len(names)) for name in ["made", "joined"]),
            f"made({arguments}) :- {', '.join(literals)}.",
            f"joined({arguments}) :- made({arguments}), {', '.join(tests[: self.random.choice([1, 2])])}.",
            ".output joined",
        ]

    def divided(self) -> None:
        """A recursion that divides in its head, behind guards that a rewrite could move or filter."""
        shapes = [
            ("m", ["n(z, w)", "!zero(w)", "share(_, m)", "s0(s)", "w >= s", "s > 0"]),
            ("1", ["s0(z)", "share(_, w)", "step(z, w)", "n(z, s)", "s > 0"]),
            ("1", ["share(_, w)", "n(z, w)", "z * w != 0"]),
        ]
        dividend, literals = self.random.choice(shapes)
        quotient = f"{dividend} {self.random.choice('//%')} w"
        if self.chance(0.5):
            literals.append(f"q = {quotient}")
            quotient = "q"
        if self.chance(0.2):
            self.random.shuffle(literals)
        self.statements += [
            *(self.declaration(name, ["number"] * 2) for name in ["step", "share"]),
            *(self.declaration(name, ["number"]) for name in ["zero", "shared"]),
            "zero(w) :- n(_, w), w * w = 0.",
            "step(z, w) :- n(z, w), z * w != 0.",
            "share(z, w) :- n(z, w), w > 0.",
            f"share(z, {quotient}) :- {', '.join(literals)}.",
            f"shared(q) :- share(_, q){self.random.choice(['', '', ', q < 9'])}.",
            ".output shared",
        ]


def generate(random: Random) -> Sample:
    writer = Writer(random)
    first, last = writer.types[1], writer.types[-1]
    tables = {"e0": [first, first], "e1": [last, "number"], "e2": ["number", first, last]}
    for name, types in (tables | {"s0": ["number"], "s1": [first]}).items():
        writer.statements.append(writer.declaration(name, types))
        writer.table(name, 3 if len(types) == 1 else 12)
    derived: list[str] = []
    for number in range(random.randint(1, 4)):
        derived += writer.layer(f"p{number}", derived)
    for number in range(random.choice([1, 1, 2, 3])):
        name = f"out{number}"
        body = writer.body([random.choice(derived[-2:])], derived, random.choice([1, 1, 1, 2]))
        writer.statements.append(writer.declaration(name, writer.columns(body)))
        writer.statements.append(writer.rule(writer.head(name, body), body))
        writer.statements.append(f".{random.choice(['output'] * 5 + ['printsize'])} {name}")
    if writer.chance(0.08):
        hidden = writer.probe(random.choice(derived), Body())
        writer.statements.append(f"COPY((s0(x), {hidden}), copied)")
    if writer.chance(0.4):
        writer.statements.append(writer.declaration("n", ["number"] * 2))
        writer.table("n", 12)
        random.choice([writer.generated, writer.generated, writer.divided])()
    program = "\n".join([PREAMBLE, *writer.statements]) + "\n"
    return Sample(
        dialect="souffle",
        program=program,
        data=writer.data,
        args=random.choice([[], ["-M", "K=3"], ["-M", "MORE=1"]]),
        derived=[name for name in derived if name not in writer.inline],
        comments=[comment for comment in writer.comments if comment in program],
    )
