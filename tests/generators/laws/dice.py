"""The random choices that the generators share."""

from itertools import pairwise
from random import Random


class Dice:
    def __init__(self, random: Random) -> None:
        self.random = random
        # Those that were written into the program.
        self.comments: list[str] = []

    def pick(self, *options):
        return self.random.choice(options)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def mostly(self, usual, *others):
        """Each of the `others` breaks a side condition, or comes close to that."""
        return self.pick(*others) if self.chance(0.2) else usual

    def seldom(self, *options: str) -> str:
        return self.mostly("", *options)

    def comment(self) -> str:
        self.comments.append(f"remark {len(self.comments)};")
        return self.comments[-1]

    def body(self, *literals: str, line_comment: str = "%", shuffle: float = 0.3) -> str:
        """Joins the literals that are not empty, at times in another order or around a comment."""
        kept = [literal for literal in literals if literal]
        if self.chance(shuffle):
            self.random.shuffle(kept)
        text = kept[0]
        for before, literal in pairwise(kept):
            # A comma would continue a conditional literal.
            text += ";" if " : " in before and "{" not in before else ","
            text += (
                f" {line_comment} {self.comment()}\n  " if self.chance(0.015) else self.pick(" ", " ", "\n  ")
            )
            text += literal
        return text

    def rows(self, values: list[str], arity: int, most: int) -> list[tuple[str, ...]]:
        count = self.random.randint(most // 2, most)
        return sorted({tuple(self.random.choices(values, k=arity)) for _ in range(count)})
