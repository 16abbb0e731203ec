"""The input predicates, their values, and random bodies over them."""

from dataclasses import dataclass

VALUES = {
    "node": ["a", "b", "c", "d"],
    "number": ["-1", "0", "1", "2", "3", "4", "5"],
    "mixed": ["a", "c", "1", "3", "-2", '"x. %y"', "g(1)", "(1,2)", "-a", "#sup", "#inf"],
}
SHAPES = {"function": ("f({},{})", ["node", "number"]), "tuple": ("({},{})", ["number", "number"])}
LETTERS = {"node": "XYZUV", "number": "NMKIJ", "mixed": "ABC", "function": "FG", "tuple": "PQ"}
KINDS = ["node"] * 6 + ["number"] * 6 + ["mixed", "mixed", "function", "tuple"]
ORDERS = ["<", "<=", "<=", ">", ">="]
RELATIONS = [*ORDERS, "=", "=", "!="]


@dataclass
class Predicate:
    name: str
    kinds: list[str]

    def __str__(self):
        return f"{self.name}/{len(self.kinds)}"


SOURCES = {"node": "node", "number": "num", "mixed": "item"}
TESTS = {"node": "mark", "number": "ok", "mixed": "good"}
RELATIONAL = [
    Predicate("edge", ["node", "node"]),
    Predicate("cost", ["node", "number"]),
    Predicate("next", ["number", "number"]),
    Predicate("label", ["node", "mixed"]),
]
INPUTS = RELATIONAL + [Predicate(name, [kind]) for table in (SOURCES, TESTS) for kind, name in table.items()]


def atom(name, arguments):
    return f"{name}({','.join(arguments)})" if arguments else name


class Body:
    """A safe body under construction. A body inside an aggregate sees the variables of `outer`."""

    def __init__(self, random, outer=None):
        self.random, self.literals = random, []
        self.bound = dict(outer.bound) if outer else {}
        self.prefix = "L" if outer else ""

    def chance(self, probability):
        return self.random.random() < probability

    def variables(self, kind):
        return [name for name, held in self.bound.items() if held == kind]

    def fresh(self, kind):
        names = (f"{self.prefix}{letter}{index}" for index in ["", *range(1, 20)] for letter in LETTERS[kind])
        name = next(name for name in names if name not in self.bound)
        self.bound[name] = kind
        return name

    def constant(self, kind):
        if kind in SHAPES:
            return self.compound(kind, self.constant)
        if kind != "mixed" and self.chance(0.15):
            return "start" if kind == "node" else "limit"
        return self.random.choice(VALUES[kind])

    def compound(self, kind, part):
        shape, kinds = SHAPES[kind]
        return shape.format(*map(part, kinds))

    def variable(self, kind):
        """A bound variable; a new one comes from an input."""
        if not self.variables(kind):
            self.literals.append(atom(SOURCES[kind], [self.fresh(kind)]))
        return self.random.choice(self.variables(kind))

    def pattern(self, kind):
        """An argument of a positive atom."""
        if kind in SHAPES and self.chance(0.7):
            return self.compound(kind, self.pattern)
        if self.chance(0.1):
            return self.constant(kind)
        if self.chance(0.07):
            return "_"
        if self.variables(kind) and self.chance(0.35):
            return self.variable(kind) + ("+1" if kind == "number" and self.chance(0.15) else "")
        return self.fresh(kind) + ("-1" if kind == "number" and self.chance(0.05) else "")

    def value(self, kind):
        """A term without new variables."""
        if kind in SHAPES and not self.variables(kind):
            return self.compound(kind, self.value)
        if kind == "mixed" and self.bound and self.chance(0.4):
            return self.random.choice(list(self.bound))
        return self.constant(kind) if self.chance(0.1) else self.variable(kind)

    def read(self, predicate):
        self.literals.append(atom(predicate.name, [self.pattern(kind) for kind in predicate.kinds]))

    def negate(self, predicate):
        arguments = ["_" if self.chance(0.1) else self.value(kind) for kind in predicate.kinds]
        self.literals.append(("not not " if self.chance(0.2) else "not ") + atom(predicate.name, arguments))

    def arithmetic(self, number):
        other = self.random.choice([*self.variables("number"), "2", "limit"])
        forms = [
            "{}+1",
            "{}+1",
            "{}-1",
            "2+{}",
            "{}+{}",
            "{}-{}",
            "2*{}",
            "{}/2",
            "{}\\2",
            "|{}-2|",
            "4-{}",
            "-{}",
        ]
        return self.random.choice(forms).format(number, other)

    def test(self, name):
        kind, choose = self.bound[name], self.random.choice
        constant, relation = self.constant(kind), choose(RELATIONS)
        tests = [
            f"{name} = {constant}",
            f"{name} {relation} {constant}",
            f"{constant} {relation} {name}",
            f"{choose(['not', 'not', 'not not'])} {name} {relation} {constant}",
            f"({name},) {relation} ({constant},)",
            f"{name} = ({constant};{self.constant(kind)})",
            *(f"{name} {relation} {other}" for other in self.variables(kind)[:2] if other != name),
        ]
        if kind in TESTS:
            tests += [f"{TESTS[kind]}({name})", f"{choose(['not', 'not', 'not not'])} {TESTS[kind]}({name})"]
        if kind == "node":
            tests += [f"{name} = {constant}", f"{name} != {constant}", f"not edge({name},{constant})"]
        if kind in ("number", "mixed"):
            number = self.constant("number")
            tests += [
                f"{name} {choose(ORDERS)} {number}",
                f"{name} {choose(ORDERS)} {choose([number, 'horizon', 'limit+1'])}",
                f"{self.arithmetic(name)} {relation} {number}",
                choose([f"0 {choose(['<', '<='])} {name} <= {number}", f"{name} {choose(['=', '!='])} 1..3"]),
            ]
        return choose(tests)

    def filter(self, *counts):
        for _ in range(self.random.choice(counts) if self.bound else 0):
            self.literals.append(self.test(self.random.choice(list(self.bound))))

    def inner(self, predicate):
        inner = Body(self.random, self)
        inner.read(predicate)
        inner.filter(0, 1, 1)
        return inner

    def element(self, predicate):
        inner = self.inner(predicate)
        terms = [inner.value("number"), *self.random.sample(list(inner.bound), min(1, len(inner.bound)))]
        return f"{','.join(terms)} : {inner}"

    def aggregate(self, predicates, may_assign):
        choose = self.random.choice
        if self.chance(0.35):
            inner, predicate = self.inner(choose(predicates)), choose(predicates + INPUTS)
            literal = choose(["", "", "not "]) + atom(predicate.name, list(map(inner.value, predicate.kinds)))
            self.literals.append(choose(["{} : {}", "{} : {}", "1 {{ {} : {} }}"]).format(literal, inner))
            return
        elements = "; ".join(self.element(choose(predicates)) for _ in range(choose([1, 1, 2])))
        aggregate = f"{choose(['#count', '#count', '#sum', '#sum+', '#min', '#max'])} {{ {elements} }}"
        if may_assign and self.chance(0.5):
            self.literals.append(f"{self.fresh('number')} = {aggregate}")
        else:
            self.literals.append(f"{choose(['', '', 'not '])}{aggregate} {choose(RELATIONS)} {choose('123')}")

    def __str__(self):
        return ", ".join(self.literals)
