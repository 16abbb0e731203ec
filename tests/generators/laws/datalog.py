"""The makers of Soufflé and Nemo programs."""

import re

from generators import Sample
from generators.laws.dice import Dice

VALUES = ["0", "1", "2", "3", "4", "5"]


def table(dice: Dice, arity: int, most: int) -> str:
    return ";".join(" ".join(row) for row in dice.rows(VALUES, arity, most))


def closure(dice: Dice, line_comment: str, links: list[str], intruders: list[str]) -> list[str]:
    """Rules in Soufflé's notation. In a link, `a` and `b` are its ends."""

    def link(text: str, start: str, end: str) -> str:
        return re.sub(r"\b[ab]\b", lambda found: start if found[0] == "a" else end, text)

    links = ["e(b,a)", "e(a,m), f(m,b)", "e(a,b), !n(b)", "e(a,b), a < b", "e(a,b), f(b,_)", *links]
    base = dice.pick("e(a,b)", dice.pick(*links))
    other = dice.mostly(base, base, "f(a,b)", *links)
    step = dice.pick(
        ["t(x,y)", "t(y,z)"], [link(other, "x", "y"), "t(y,z)"], ["t(x,y)", link(other, "y", "z")]
    )
    further = dice.seldom(*step, "x != z", "n(y)")
    return [
        f"t(x,y) :- {link(base, 'x', 'y')}.",
        dice.seldom("t(x,y) :- f(x,y).", "t(y,x) :- f(x,y).", "t(x,x) :- n(x)."),
        f"t(x,z) :- {dice.body(*step, further, line_comment=line_comment)}.",
        dice.seldom("t(1,5).", "t(y,x) :- t(x,y).", "e(x,y) :- t(y,x), n(x).", *intruders),
        f"out(v) :- t({dice.pick('1,v', 'v,1', '2,v', 'v,2')}). {line_comment} {dice.comment()}",
    ]


def souffle(dice: Dice, lines: list[str]) -> Sample:
    text = "\n".join([".decl e, f(x:number, y:number)", ".decl n(x:number)", ".input e, f, n", *lines, ""])
    data = {"e": table(dice, 2, 12), "f": table(dice, 2, 10), "n": table(dice, 1, 5), "t": table(dice, 2, 3)}
    return Sample(dialect="souffle", program=text, data=data, derived=[], comments=dice.comments)


def souffle_closure(dice: Dice) -> Sample:
    links = [
        "e(a,b), 6/b > 1",
        "e(a,z), f(z,b)",
        "n(a), b = a+1",
        "(e(a,b) ; f(a,b))",
        "e(a,b), f(b,TWO)",
        "LINK(a,b)",
    ]
    intruders = [".input t", "t(x,y) <= t(x,z) :- z < y.", ".limitsize t(n=8)", "t(x,y), out(x) :- f(x,y)."]
    rules = closure(dice, "//", links, intruders)
    plain = ".decl t(x:number, y:number)"
    declaration = dice.mostly(
        plain,
        f"{plain} choice-domain y",
        f"{plain} eqrel",
        f"{plain} brie",
        f"{plain}\n.type Node <: number\n.decl s(x:Node, y:Node)\ns(2,4). t(x,y) :- s(x,y).",
        f"{plain}\n.decl s(x:number, y:number) inline\ns(x,y) :- f(y,x). t(x,y) :- s(x,y).",
    )
    rules[2] += dice.mostly("", "", " .plan 0:(2,1)") if rules[2].count("(") == 3 else ""
    lines = [declaration, ".decl out(v:number)", *rules, dice.mostly(".output out", ".output out, t")]
    if dice.chance(0.08):
        lines = [".comp Paths {", *lines, "}", ".init paths = Paths"]
    return souffle(dice, ["#define TWO 2", "#define z1 3", "#define LINK(p,q) e(p,q), n(q)", *lines])


def join_order(dice: Dice) -> Sample:
    atoms = dice.pick(
        ["n(x)", "n(y)", "e(x,z)", "f(z,y)"],
        ["e(x,z)", "f(y,u)", "e(z,y)"],
        ["n(x)", "f(y,z)", dice.mostly("e(x,y)", "e(x+1,y)", "e(6/x,y)", "s(x,y)", "LINK(x,y)", "out(x,y)")],
    )
    further = dice.seldom(
        "x != 0, 6/x > y",
        "6/(x-y) > 0",
        "!e(y,x)",
        "x < y",
        "y = x+1",
        "(n(z) ; z = 2)",
        "z = count : { e(x,_) }",
        "z = range(0,3)",
    )
    atoms.insert(dice.random.randint(0, len(atoms)), further)
    head = dice.mostly("out(x,y)", "out(x,autoinc())", "out(x,y), out(y,z)", "out(x,y%(z+1))")
    plan = dice.mostly("", "", f" .plan 0:({','.join(map(str, range(len(atoms) - 1, 0, -1)))})")
    lines = [
        f".decl s(x:number, y:number){dice.pick('', ' inline')}",
        "s(x,y) :- e(y,x).",
        f".decl out(x:number, y:number){dice.seldom(' choice-domain x', ' choice-domain y', ' brie')}",
        f"{head} :- {dice.body(*atoms, line_comment='//', shuffle=0.15)}.{plan} // {dice.comment()}",
        dice.seldom("out(x,y) :- f(x,y).", ".decl one(x:number, y:number) choice-domain x\n.output one"),
        ".output out",
    ]
    lines += ["one(x,y) :- out(x,y)."] * ("one" in lines[-2])
    if dice.chance(0.08):
        lines = [".comp Join {", *lines, "}", ".init join = Join"]
    return souffle(dice, ["#define LINK(p,q) e(p,q), n(q)", *lines])


def nemo_closure(dice: Dice) -> Sample:
    links = ["n(a), b = a + 1", "e(a,b), !f(b,m)", "e(a,b), 6 / b > 1"]
    intruders = [
        '@import t :- csv { resource = "t.csv" } .',
        "t(x,y), out(x) :- f(x,y).",
        "t(x,#max(y)) :- f(x,y).",
        "t(x,NULL) :- n(x).",
        "out(#count(y)) :- t(x,y).",
    ]
    rules = "\n".join(closure(dice, "%", links, intruders))
    rules = re.sub(r"\b([xyzvm])\b", r"?\1", re.sub(r"!(?!=)", "~", rules)).replace("NULL", "!w")
    imports = "".join(f'@import {name} :- csv {{ resource = "{name}.csv" }} .\n' for name in "efn")
    text = (
        imports + re.sub(r"\.(?=\s)", " .", rules) + dice.mostly("\n@output out .\n", "\n@output out, t .\n")
    )
    data = {"e": table(dice, 2, 10), "f": table(dice, 2, 8), "n": table(dice, 1, 4), "t": table(dice, 2, 3)}
    return Sample(dialect="nemo", program=text, data=data, derived=[], comments=dice.comments)
