"""Random closures, counters and costs, and readers that narrow them with more than a comparison.

Each predicate may read any earlier one. So a seed may depend on what it would filter, be guessed, or have a
weight that is negative: the traps arise beside the real cases. Every recursion has a loose bound of its own,
and so ends.
"""

from random import Random

from generators import Sample, neutral

NODES = range(1, 7)
AXIOM = 'axioms = ["W >= 0 :- road(_,_,W)."]\n'


class Builder:
    def __init__(self, random: Random, dialect: str) -> None:
        self.random, self.dialect = random, dialect
        self.rules: list[str] = []
        self.unary, self.binary = ["mark"], ["e"]
        # These have a node and a number.
        self.counted: list[str] = []
        self.timed: list[str] = []
        self.limits = ["limit"]
        self.derived: list[str] = []
        self.outputs: list[str] = []
        self.guesses = 0

    def name(self, stem: str) -> str:
        self.derived.append(f"{stem}{len(self.derived)}")
        return self.derived[-1]

    def recent(self, names: list[str]) -> str:
        return self.random.choice(names[-2:] if self.random.random() < 0.7 else names)

    def seed(self) -> None:
        pick, u, v, b = (
            self.random.choice,
            self.recent(self.unary),
            self.recent(self.unary),
            self.recent(self.binary),
        )
        s = self.name("seed")
        forms = [
            [f"{s}(X) :- kind(X,{pick([1, 2])})."],
            [f"{s}(X) :- kind(X,_), not {u}(X)."],
            [f"{s}(X) :- {u}(X), X {pick('<>')} 3.", f"{s}(X) :- kind(X,2)."],
            [f"{s}(X) :- {b}(X,{pick('X_')})."],
            [f"{s}(Y) :- {u}(X), {b}(X,Y), {pick(['', 'not '])}{v}(Y)."],
            [f"{s}(X) :- {u}(X).", f"{s}(Y) :- {s}(X), {b}(X,Y)."],
            [f"{s}(X) :- kind(X,1).", f"{s}({pick(NODES)})."],
        ]
        if self.dialect == "clingo" and self.guesses < 2 and self.random.random() < 0.3:
            self.guesses += 1
            forms = [
                [f"{{ {s}(X) : {u}(X) }} = 1."],
                [f"{s}(X) :- {u}(X), X < 3, not no_{s}(X).", f"no_{s}(X) :- {u}(X), not {s}(X)."],
                [f"#external {s}(1..2). [{pick(['free', 'true'])}]", f"{s}(X) :- kind(X,1)."],
            ]
        self.rules += pick(forms)
        self.unary.append(s)

    def limit(self) -> None:
        pick, u, n = self.random.choice, self.recent(self.unary), self.name("size")
        count = {
            "clingo": f"{n}(N) :- N = #count {{ X : {u}(X) }}.",
            "souffle": f"{n}(N) :- N = count : {{ {u}(_) }}.",
            "nemo": f"{n}(#count(X)) :- {u}(X).",
        }
        self.rules.append(pick([count[self.dialect], f"{n}(L+1) :- limit(L).", f"{n}(X) :- {u}(X), X < 4."]))
        self.limits.append(n)

    def closure(self) -> None:
        pick = self.random.choice
        u, v = pick(self.unary), pick(self.unary)
        b, c, t = self.recent(self.binary), self.recent(self.binary), self.name("tc")
        extra = pick(["", "", "", f", {u}(Y)", f", not {u}(X)", ", X != Y"])
        base = f"{t}(X,Y) :- {b}(X,Y){extra}."
        forms = [
            [base, f"{t}(X,Z) :- {t}(X,Y), {c}(Y,Z)."],
            [base, f"{t}(X,Z) :- {t}(X,Y), {c}(Y,Z){extra}."],
            [base, f"{t}(X,Z) :- {c}(X,Y), {t}(Y,Z)."],
            [base, f"{t}(X,Z) :- {t}(X,Y), {t}(Y,Z)."],
            [f"{t}(X,Y) :- {u}(X), {v}(Y)."],
            [f"{t}(X,Z) :- {b}(X,Y), {c}(Y,Z){extra}."],
        ]
        self.rules += pick(forms)
        self.binary.append(t)
        if self.dialect != "clingo" and self.random.random() < 0.15:
            twin = self.name("twin")
            self.rules.append(f"{t}(X,Z), {twin}(X) :- {b}(X,Y), {c}(Y,Z).")
            self.unary.append(twin)

    def counter(self) -> None:
        pick, u, b, c = (
            self.random.choice,
            self.recent(self.unary),
            self.recent(self.binary),
            self.name("walk"),
        )
        step = pick([("K+1", "K < 7"), ("K+1", "K < 7"), ("K+2", "K < 9"), ("K-1", "K > -7")])
        self.rules += [f"{c}(X,0) :- {u}(X).", f"{c}(Y,{step[0]}) :- {c}(X,K), {b}(X,Y), {step[1]}."]
        self.counted.append(c)

    def cost(self) -> None:
        pick, b, source = self.random.choice, self.recent(self.binary), "road"
        if self.random.random() < 0.75:
            source = self.name("step")
            forms = [
                f"{source}(X,Y,{pick([0, 1, 2, 3, 3, -1])}) :- {b}(X,Y).",
                f"{source}(X,Y,W) :- road(X,Y,W), W {pick(['> 0', '>= 0', '> -2', '< 0', '!= 0'])}.",
                f"{source}(X,Y,W) :- road(Y,X,W).",
                f"{source}(X,Y,V) :- road(X,Y,W), W >= 0, V = {pick(['W+1', 'W*2', 'W-1', '2-W'])}.",
            ]
            self.rules += self.random.sample(forms, pick([1, 1, 2]))
        t = self.name("trip")
        self.rules += [
            f"{t}(X,0) :- {self.recent(self.unary)}(X).",
            f"{t}(Y,{pick(['C+W', 'C+W', 'W+C', 'C-W'])}) :- {t}(X,C), {source}(X,Y,W), C < 12, C > -12.",
        ]
        self.counted.append(t)

    def inertia(self) -> None:
        pick, on, off, do = self.random.choice, self.name("on"), self.name("off"), self.name("do")
        self.guesses += 1
        # The last choice in each list closes a cycle within one step, or lets a step look ahead.
        self.rules += [
            f"{{ {do}({pick(['0..2', '1;4', '2..5'])}) }}.",
            f"{on}(0).",
            pick(
                [f"{off}(T+1) :- {on}(T), {do}(T)."] * 3
                + [f"{off}(T) :- {on}(T), {do}(T).", f"{off}(T-1) :- {on}(T), {do}(T)."]
            ),
            pick(
                [
                    f"{on}(T+1) :- {on}(T), not {off}(T+1), T < 6.",
                    f"{on}(T) :- {on}(T-1), not {off}(T{pick(['', '-1'])}), T < 7.",
                ]
            ),
        ]
        if self.random.random() < 0.4:
            self.rules.append(f"{on}(T+1) :- {off}(T), {pick(['', 'not '])}{do}(T), T < 6.")
        self.timed.append(on)
        self.outputs.append(do)

    def narrowing(self, node: str) -> str:
        u = self.random.choice(self.unary[1:] or self.unary)
        forms = [*[f"{u}({node})", f"not {u}({node})"] * 3, f"ask(Q,{node})", f"ask(Q,{node}), Q > 1"]
        return self.random.choice([*forms, f"kind({node},Q)", f"{self.recent(self.binary)}({node},Q)"])

    def bound(self, number: str) -> str:
        pick, limit = self.random.choice, self.recent(self.limits)
        how = pick(["<=", "<=", "<=", "<", ">=", ">"])
        return pick(
            [
                f"{number} {how} {pick([-3, 2, 3, 5])}",
                f"{limit}(L), {number} {how} L{pick(['', '', '+1'])}",
                f"{limit}({number})",
            ]
        )

    def body(self) -> str:
        """Its variable `Y` is bound."""
        pick = self.random.choice
        if self.timed and self.random.random() < 0.6:
            return f"{pick(self.timed)}(Y), {self.bound('Y')}"
        if self.counted and self.random.random() < 0.7:
            return f"{self.recent(self.counted)}(Y,K), {self.bound('K')}"
        atom = f"{self.recent(self.binary)}(X,Y)"
        if self.random.random() < 0.5:
            start = pick([f"{pick(self.unary[1:] or self.unary)}(X)", "ask(Q,X)"])
            return f"{start}, {self.binary[-1]}(X,Y)"
        if self.random.random() < 0.15:
            return f"{self.recent(self.unary)}(X), kind(Y,_), not {atom}"
        tests = [self.narrowing(pick("XXXY")).replace("Q", name) for name in "QR"[: pick([1, 1, 1, 2])]]
        return ", ".join(self.random.sample([atom, *tests], len(tests) + 1))

    def reader(self) -> None:
        out = f"out{len(self.outputs)}"
        forms = [f"{out}(Y) :- {self.body()}."] * 4
        if self.dialect == "clingo":
            forms += [
                f"{out}(N) :- N = #count {{ Y : {self.body()} }}.",
                f"{out}(Y) :- kind(Y,_). :~ {self.body()}. [1,Y]",
            ]
        self.rules.append(self.random.choice(forms))
        self.outputs.append(out)


def tables(random: Random, has_refunds: bool) -> dict[str, list[tuple[int, ...]]]:
    def rows(count: int, *columns: range) -> list[tuple[int, ...]]:
        return sorted({tuple(random.choice(column) for column in columns) for _ in range(count)})

    return {
        "e": rows(9, NODES, NODES),
        "road": rows(9, NODES, NODES, range(-3 if has_refunds else 0, 5)),
        "mark": rows(3, NODES),
        "kind": rows(5, NODES, range(1, 3)),
        "ask": rows(2, range(1, 4), NODES),
        "limit": rows(random.choice([0, 1, 1, 1, 2, 3]), range(-2, 5)),
    }


def generate(random: Random, dialect: str) -> Sample:
    builder = Builder(random, dialect)
    large = [*[builder.closure] * 3, builder.counter, builder.cost]
    large += [builder.inertia] if dialect == "clingo" else []
    small = [builder.seed, builder.seed, builder.limit]
    steps = [*random.choices(small, k=random.randint(1, 3)), random.choice(large)]
    steps += random.choices(small + large[:5], k=random.randint(0, 2))
    random.shuffle(steps)
    for step in [*steps, *[builder.reader] * random.choice([1, 1, 1, 2, 3])]:
        step()

    has_axiom = "road" in neutral.arities(builder.rules) and random.random() < 0.4
    given = tables(random, has_refunds=not has_axiom)
    # Facts in sight must never decide what is sound, so the engine gets more than these.
    visible = [(name, row) for name in given for row in given[name][:2] if random.random() < 0.08]
    facts = [f"{name}({','.join(map(str, row))})." for name, row in visible]
    return Sample(
        dialect=dialect,
        program=neutral.spell(dialect, builder.rules + facts, list(given), builder.outputs),
        files={"rulesift.toml": AXIOM} if has_axiom else {},
        data=neutral.data(dialect, given),
        derived=builder.derived,
        comments=[],
    )
