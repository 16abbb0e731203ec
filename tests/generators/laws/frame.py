"""What surrounds the rules of a clingo program: outputs, data, and statements that may forbid a law."""

import re

from generators import Sample
from generators.laws.dice import Dice

# The inputs that rules may read, each with its arity and the most facts that it gets.
INPUTS = {"d": (1, 0), "k": (1, 0), "bad": (1, 2), "e": (2, 5), "f": (2, 4), "w": (3, 6)}

THEORY = "#theory any { term { - : 1, unary }; &on/0 : term, any }."


def head(dice: Dice, shared: str, private: list[str]) -> str:
    """The start of a rule with a place for its body. A `private` variable in it breaks most laws."""
    variable = dice.mostly(shared, *private)
    derived = [f"h({variable}) :- @.", "h(0) :- @.", f"{{ h({variable}) }} :- @."]
    others = [
        f"h({variable}); g({variable}) :- @.",
        f"{{ h({variable}) : bad({variable}) }} = 1 :- @.",
        f"{{ h({dice.pick(*private)}) : d(Z) }} :- @.",
        f":~ @. [1@1,{variable}]",
        f":~ @. [{variable}@2]",
        f"-h({variable}) :- @.",
        f"not bad({variable}) :- @.",
        f"h({variable};7) :- @.",
        f"#show seen({variable}) : @.",
    ]
    return dice.mostly(dice.pick(":- @.", dice.pick(*derived)), *others)


def rule(dice: Dice, start: str, *literals: str) -> str:
    return start.replace("@.", dice.body(*literals) + ".")


def aside(dice: Dice, shared: str, private: list[str]) -> str:
    """Seldom, a further literal on one of the variables."""
    it = dice.pick(shared, *private)
    return dice.seldom(
        f"bad({it})",
        f"not bad({it})",
        f"not not bad({it})",
        f"not e({it},_)",
        f"e({it},(1;2))",
        f"e({it},1..2)",
        f"{it} > 1",
        f"{it}+1 < 4",
        f"0 < {it} < 3",
        f"{it} = 1..2",
        f"#count {{ Z : e({it},Z) }} > 0",
        f"#count {{ {it} : bad({it}) }} < 2",
        f"bad(Z) : e({it},Z)",
        f"not h({it})",
        f"h({it})",
    )


def intruder(dice: Dice, name: str, arity: int) -> str:
    """A statement that gives the predicate another source or another reader."""

    def atom(first: str) -> str:
        return f"{name}({','.join([first] * arity)})"

    value = dice.pick("1", "2", "5", "a")
    return dice.pick(
        f"{atom(value)}.",
        f"{{ {atom(value)} }}.",
        f"{atom('X')} :- bad(X).",
        f"{atom('X')} :- h(X).",
        f"{atom('X')} :- d(X), h(0).",
        f"{atom('X')} :- bad(X), not h(0).",
        f"#external {atom(value)}. [{dice.pick('true', 'free', 'false')}]",
        f"#external g(X) : {atom('X')}. [free]",
        "#external h(0..2). [true]",
        f"-{atom(value)}.",
        f"{THEORY}\ng(X) :- &on {{ X }}, {atom('X')}.",
        f"{THEORY}\ng(X) :- &on {{ X }}, h(X).",
        f"#minimize {{ 1@3,X : {atom('X')} }}.",
        "#minimize { 1@3,X : h(X) }.",
        f"#show also(X) : {atom('X')}.",
        f"#heuristic {atom('X')} : d(X). [1,true]",
        f"#edge (X,1) : {atom('X')}.",
        f"#defined {name}/{arity}.",
        f"g(X) :- d(X), not {atom('X')}.",
    )


def facts(dice: Dice, text: str, size: int) -> str:
    """For the inputs that the text reads. Some values are no numbers, so that arithmetic on them fails."""
    values = [str(value) for value in dice.random.sample(range(-1, 5), size)]
    if dice.chance(0.4):
        values = [str(value + 1) for value in range(size)]
    if dice.chance(0.3):
        values[-1] = dice.pick("a", "a", "-a", '"s"', "f(1)", "(1,2)", "#inf", "#sup")
    tables = {name: dice.rows(values, arity, most) for name, (arity, most) in INPUTS.items()}
    tables |= {"d": [(value,) for value in values], "k": [(value,) for value in values[:2]]}
    read = [name for name in tables if re.search(rf"\b{name}\(", text)]
    return " ".join(f"{name}({','.join(row)})." for name in read for row in tables[name])


def program(dice: Dice, rules: list[str], predicates: dict[str, int], shown: str, size: int = 3) -> Sample:
    """The `predicates` are those that the law must know all about. `d` gets `size` values."""
    rules, args = [rule for rule in rules if rule], ["-c", "n=3"]
    if dice.chance(0.3):
        rules.append(intruder(dice, *dice.pick(*predicates.items())))
    rules = [f"{rule} % {dice.comment()}" if dice.chance(0.15) else rule for rule in rules]
    if dice.chance(0.04):
        at = dice.random.randrange(len(rules))
        rules[at] = f"#program {dice.pick('step(t)', 'unused')}.\n{rules[at]}\n#program base."
        args.append("steps=1")
    outputs = " ".join(f"#show {name}." for name in f"{shown} h/1 -h/1 g/1".split())
    text = "\n".join([*rules, dice.pick(*[outputs] * 12, "", "#show 1 : h(0).", "#show h/1."), ""])
    # rulesift must be told that a predicate with rules also gets facts which it cannot see.
    derived = [name for name in INPUTS if re.search(rf"(?m)^(\{{ )?{name}\(.*(:-|\}}\.)", text)]
    text += "".join(f"#defined {name}/{INPUTS[name][0]}.\n" for name in derived)
    data = facts(dice, text, size)
    if dice.chance(0.06):
        name = dice.pick(*predicates)
        text, data = (re.sub(rf"(?<![-\w]){name}(?=[(/])", f"-{name}", it) for it in (text, data))
    if dice.chance(0.05):
        # With facts for all inputs in sight, a program that prints everything may take a helper.
        text, data = f"{data}\n{text}", ""
    return Sample(dialect="clingo", program=text, data=data, args=args, derived=[], comments=dice.comments)
