"""One maker of clingo programs for each law."""

from generators import Sample
from generators.laws.dice import Dice
from generators.laws.frame import aside, head, program, rule

GUESS = "{ p(I,X) : d(X) } 2 :- k(I)."


def closure(dice: Dice) -> Sample:
    link = dice.pick("e", "e", "p")
    key = dice.seldom("K,")

    def base(start: str, end: str, kind: int) -> list[str]:
        return [
            [f"{link}({start},{end})"],
            [f"{link}({start},{end})", f"not bad({end})"],
            [f"{link}({start},M)", f"f(M,{end})"],
            [f"{link}({start},{end})", f"{start} < {end}"],
            [f"d({start})", f"{end} = {start}+1", f"{end} < 5"],
            [f"w({start},{end},_)"],
            [f"{link}({end},{start})"],
        ][kind] + ["k(K)"] * bool(key)

    kind = dice.pick(0, 0, *range(7))
    other = dice.mostly(kind, *range(7))
    step = dice.pick(
        [f"t({key}X,Y)", f"t({key}Y,Z)"],
        [*base("X", "Y", other), f"t({key}Y,Z)"],
        [f"t({key}X,Y)", *base("Y", "Z", other)],
    )
    further = dice.seldom(dice.pick(*step), "X != Z", "not bad(Y)", f"t({key}Z,_)", "d(X)")
    rules = [
        "{ p(X,Y) } :- e(X,Y)." if link == "p" else "",
        rule(dice, f"t({key}X,Y) :- @.", *base("X", "Y", kind)),
        dice.seldom(*(f"t({key}{ends}) :- f(X,Y), k(K)." for ends in ["X,Y", "Y,X", "X,X", "X,1"])),
        rule(dice, f"t({key}{dice.mostly('X,Z', 'X,Z', 'Z,X')}) :- @.", *step, further),
        dice.seldom(f"f(X,Y) :- t({key}Y,X).", f"e(X,Y) :- f(X,Y), not t({key and '1,'}Y,X)."),
        f"h(V) :- t({key}{dice.pick('1,V', 'V,1', '2,V', 'V,2')}).",
    ]
    shown = dice.mostly("p/2", f"t/{2 + bool(key)}")
    return program(dice, rules, {"t": 2 + bool(key), link: 2}, shown, size=4)


def forbid(dice: Dice) -> Sample:
    second = dice.mostly("Y", "Y+1", "X+Y", "X/Y", "f(Y)", "-Y", "Y*0", "X", "(Y;1)", "1..Y")
    source = dice.pick(
        dice.mostly(
            f"{{ p(X,{second}) : d(Y) }} {dice.pick('', '= 1', '1')} :- k(X).",
            f"{{ p(X,{second}) }} :- k(X), d(Y).",
            f"1 #sum {{ Y,X : p(X,{second}) : k(X), d(Y) }} 4.",
            f"p(X,{second}) : d(Y) :- k(X).",
            f"{{ p(X,{second}) : d(Y); g(Y) : bad(Y) }} = 1 :- k(X).",
            f"{{ p(X,{second}) : d(Y), not p(Y,X) }} :- k(X), d(Z) : bad(Z).",
        ),
        "{ q(X,Y) : d(Y) } 1 :- k(X).\n"
        + rule(
            dice,
            f"p(X,{second}) :- @.",
            "q(X,Y)",
            dice.seldom("Y+0 != 2", "Y*0 = 0"),
            aside(dice, "X", ["Y"]),
        ),
        "{ q(X) : d(X) }.\np(X,0) :- k(X).\n"
        + rule(
            dice,
            f"p({dice.pick('X', 'U', 'X+U')},{dice.mostly('Y+1', 'Y+U')}) :- @.",
            "p(X,Y)",
            dice.mostly("q(U)", "d(U)"),
            "Y = -2..2",
            aside(dice, "X", ["Y", "U"]),
        ),
    )
    condition = dice.pick(
        ["bad(B)"],
        ["not d(B)"],
        ["not e(A,B)"],
        ["not e(B,_)"],
        ["e(B,C)"],
        ["w(B,C,C)"],
        ["B > 1"],
        ["A != B"],
        ["A+B > 3"],
        ["not d(B+1)"],
        ["B/A != 1"],
        ["B = 2..4"],
        ["e(A,C)", "C != B"],
        ["e(A,Y)", "not f(Y,B)"],
        ["not bad(A)", "B >= 2"],
        ["d(A)", "B*2 > A"],
    )
    banned = dice.mostly("p(A,B)", "p(B,A)", "p(A,f(B))", "p(A,B+1)", "p(B,B), d(A)", "p(1,B), d(A)")
    further = dice.seldom("h(A)", "not h(B)", "not p(B,A)", "p(B,_)", "#count { Z : p(A,Z) } > 1")
    rules = [
        source,
        dice.seldom("{ p(U,V) : k(U) } 2 :- d(V).", "{ p(X,Y) : d(X), k(Y) }."),
        rule(dice, dice.mostly(":- @.", ":- @.", ":~ @. [1,A]", "g(A) :- @."), banned, *condition, further),
        dice.seldom("{ bad(1) }.", "bad(X) :- p(X,X).", "e(X,X) :- bad(X)."),
        dice.pick("h(X) :- p(X,Y), p(Z,Y), X < Z.", "h(Y) :- p(X,Y), p(Y,Z), not p(Z,X)."),
    ]
    return program(dice, rules, dice.mostly({"p": 2}, {"e": 2}), "p/2 q/1 q/2")


def total(dice: Dice) -> Sample:
    key = dice.pick("", "I,")
    group = "I" if key else dice.pick("1", "J")
    elements = dice.mostly(
        f"X,{group} : p({group},X)",
        f"X : p({group},X)",
        f"Y,X : p({group},X), e(X,Y)",
        f"-X,X : p({group},X); 1,X : d(X), not p(1,X)",
        f"X/2 : p({group},X); X : p(2,X), bad(X)",
        f"X,1..2 : p({group},X)",
        f"X : p({group},X); 2",
    )
    function = dice.mostly(dice.pick("#sum", "#sum", "#count"), "#sum+", "#max", "#min")
    aggregate = dice.mostly("S = @", "@ = S", "S = @ < 4").replace("@", f"{function} {{ {elements} }}")
    around = ["k(I)" if key else "", dice.seldom("bad(J)", "p(1,_)", "not bad(1)", "bad(X)", "S > 0", "d(S)")]
    test = dice.pick(f"S {dice.pick('>', '<', '=', '!=', '>=')} {dice.pick('2', '3', 'n', 'a')}", "2 < S")
    test = dice.mostly(test, "d(L), S > L", "d(L), S <= L+1", "S+1 > 3", "S > 1, S < 4", "S = 1..2")
    call = f"t({dice.mostly(key, key and '_,', key and '1,', key and 'S,')}S)"
    terms = dice.mostly(",I" if key else "", "", ",x", ",S", ",1..2", ",(x;y)", ",1")
    weight = dice.mostly("S", "-S", "2*S", "1") + dice.seldom("@1", "@2", "@n", "@S")

    def reader() -> str:
        element = f"{weight}{terms} : {call}" + rival("; ", "{} : {}")
        objective = f"{dice.pick('#minimize', '#maximize')} {{ {element} }}."
        return dice.pick(
            rule(dice, head(dice, "0", ["S"]), call, test, dice.seldom(f"not t({key}3)", "bad(X)", "k(I)")),
            rule(dice, head(dice, "0", ["1"]), f"t({key}{dice.pick('2', '3', '0', '_', 'n-1', '1..2')})"),
            objective,
            objective,
            dice.mostly(f":~ {call}. [{weight}{terms}]", f"h(0) :- not t({key and '1,'}2)."),
        )

    def rival(start: str, form: str) -> str:
        tuples = [
            "Z",
            "Z,1",
            "Z,2",
            "Z,1,1",
            "1,Z",
            "1,Z,1",
            "-Z,1",
            "Z@1,1",
            "Z@3",
            "Z@3,1",
            "Z@n,1",
            "Z,(1;2)",
        ]
        return dice.seldom(start + form.format(dice.pick(*tuples), "p(_,Z)"))

    if dice.chance(0.25):
        rules = [rule(dice, head(dice, "0", ["S"]), aggregate, test, *around)]
        return program(dice, [GUESS, *rules], {"p": 2}, "p/2")
    rules = [
        rule(dice, f"t({key}S) :- @.", aggregate, *around),
        reader(),
        reader() if dice.chance(0.15) else "",
        rival("", dice.pick(":~ {1}. [{0}]", "#maximize {{ {0} : {1} }}.")),
    ]
    return program(dice, [GUESS, *rules], {"t": 1 + bool(key), "p": 2}, "p/2")


def halves(dice: Dice) -> list[str]:
    """Literals that mostly stay the same when `X` is swapped with `Y`, and `I` with `J`."""
    atoms = dice.pick(["p(I,X)", "p(I,Y)", "k(J)"], ["p(X,I)", "p(Y,I)", "k(J)"], *[["p(I,X)", "p(J,Y)"]] * 2)
    each = dice.pick("not bad(X)", "e(X,_)", "X > 1", "X+1 < 4", "not p(X,X)", "d(X+1)", "X\\2 = 1", "f(X,I)")
    sides = dice.mostly([], [each], [each.replace("X", "Y")], *[[each, each.replace("X", "Y")]] * 3)
    return atoms + sides


def crossing(dice: Dice) -> str:
    return dice.pick(
        *[""] * 8,
        "I = J",
        "I-X = J-Y",
        "I+X = J+Y",
        "I-J = X-Y",
        "I-J = Y-X",
        "|I-J| = |X-Y|",
        "Y-X = |I-J|",
        "X-Y = |I-J|",
        "I/2 = J/2",
        "I+1 = J",
        "I-J = 0",
        "|I-J| = 1",
        "I != J",
        "I < J",
        "e(X,Y)",
        "e(X,Y), e(Y,X)",
        "X+Y > 3",
    )


def count(dice: Dice) -> Sample:
    difference = dice.mostly(
        dice.pick("X != Y", "X < Y"), "X > Y", "X <= Y", "(X,I) != (Y,J)", "(X,I) < (Y,J)"
    )
    start, further = head(dice, "0", ["X", "Y", "I", "J"]), aside(dice, "I", ["X", "Y", "J"])
    if dice.chance(0.7):
        rules = [GUESS, rule(dice, start, *halves(dice), crossing(dice), difference, further)]
    else:
        atoms = [
            dice.mostly("p(I,X)", "p(X,X), k(I)", "p(I,X+1)", "p(I+1,X)"),
            dice.mostly("q(Y), k(J)", "p(J,Y)", "q(Y), q(J)", "p(J,Y), q(I)"),
        ]
        rules = [GUESS, "{ q(X) : d(X) } 2.", rule(dice, start, *atoms, difference, further)]
    return program(dice, rules, {"p": 2}, "p/2 q/1")


def symmetry(dice: Dice) -> Sample:
    difference = dice.mostly("X != Y", "", "", "X+1 != Y+1", "X != Y+1", "(X,I) != (Y,J)", "X-I != Y-J")
    between = dice.pick(crossing(dice), "X+Y > 3", "|X-Y| < 2", "X*Y != 2", "X-Y < 2", "e(X,Y), e(Y,X)")
    start, further = head(dice, "0", ["X", "Y", "I", "J"]), aside(dice, "I", ["X", "Y", "J"])
    return program(
        dice, [GUESS, rule(dice, start, *halves(dice), between, difference, further)], {"p": 2}, "p/2"
    )


def anonymous(dice: Dice) -> Sample:
    first = dice.mostly(
        "p(I,X)", "p(I,X+1)", "p(I,-X)", "p(I,f(X))", "p(X,X), k(I)", "p(I,(X;1))", "p(I,2*X)"
    )
    further = dice.mostly(
        aside(dice, "I", ["X", "Y"]),
        "#count { Z : p(Z,U), d(Z) } > 1",
        "#sum { X : p(Z,X), d(Z) } > 1",
        "2 { p(Z,U) : e(Z,U), d(V) }",
        "h(Z) : p(Z,U), d(Z)",
        "not p(X,I)",
    )
    body = [first, "p(J,Y)", dice.pick("I < J", "e(I,J)"), further]
    return program(dice, [GUESS, rule(dice, head(dice, "I", ["X", "Y"]), *body)], {"p": 2}, "p/2")


def order(dice: Dice) -> Sample:
    domain = dice.pick("d(X)", "d(X)", "X = 1..n", "d(X), not bad(X)")
    value = dice.mostly("X", "X", "X+1", "2*X", "(X;7)")
    other = dice.mostly(domain, "e(X,_)", "X = 0..n", "X = 2..n+2", "bad(X)")
    second = dice.pick("p(J,T)", "q(T), k(J)", dice.mostly("q(T), k(J)", "p(J,T+1)", "e(J,T)", "d(T), k(J)"))
    rules = [
        f"{{ p(I,{value}) : {domain} }} 2 :- k(I).",
        dice.pick(f"{{ q(X) : {other} }} 1.", "q(X) :- p(1,X).") if "q(" in second else "",
        rule(
            dice,
            head(dice, dice.pick("I", "T"), ["S"]),
            dice.mostly("p(I,S)", "p(_,S), k(I)", "p(S,I)", "p(S,S), k(I)", "p(I+1,S)"),
            second,
            dice.pick("I != J", "e(I,J)"),
            f"S {dice.pick('<', '<=', '>', '>=')} {dice.mostly('T', 'T', 'T+1')}",
            aside(dice, "I", ["S", "T"]),
        ),
        dice.seldom("{ d(2) }.", "d(X) :- bad(X).", "p(I,X) :- e(I,X)."),
    ]
    return program(dice, rules, {"p": 2, "q": 1, "d": 1}, "p/2 q/1")


def split(dice: Dice) -> Sample:
    operation = f"A{dice.pick('+', '+', '-', '*', '/')}B{dice.pick('+', '+', '-', '*')}C"
    body = dice.pick(
        ["p(A,B)", dice.mostly("p(B,C)", "p(B+1,C)", "e(B,C)", "d(C), not p(B,C)"), "p(C,D)", "f(A,D)"],
        ["p(A,B)", "p(B,C)", "p(C,D)", dice.pick("A != C", "B < C", "not e(A,C)", "B/A = 1", "p(D,_)")],
        [
            "q(A)",
            "q(B)",
            "q(C)",
            "q(D)",
            dice.mostly(f"{operation} > D", f"D = {operation}", "|A-B|-(C-D) > 1"),
        ],
        ["q(A)", "q(D)", "e(B,A)", "w(B,C,D)", dice.pick("B != C", "not bad(B)")],
    )
    rules = [
        "{ q(X) : d(X) }." if "q(A)" in body else "{ p(X,Y) : d(X), d(Y) } 2.",
        rule(dice, head(dice, dice.pick("A", "D"), ["B", "C"]), *body, aside(dice, "A", ["B", "C", "D"])),
    ]
    return program(dice, rules, {"q": 1} if "q(A)" in body else {"p": 2}, "p/2 q/1")


MAKERS = {
    "closure": closure,
    "forbid": forbid,
    "sum": total,
    "count": count,
    "anonymous": anonymous,
    "order": order,
    "split": split,
    "symmetry": symmetry,
}
