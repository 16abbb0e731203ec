"""Random programs on which a law of `rulesift optimize` holds, or just fails to hold.

A law applies only where it is estimated to pay, and rulesift takes an input without facts to be large. So the
data, which only the engine sees, can be tiny.
"""

from random import Random

from generators import Sample
from generators.laws import clingo, datalog
from generators.laws.dice import Dice

# For each dialect, what makes the programs for each of its laws.
MAKERS = {
    "clingo": clingo.MAKERS,
    "souffle": {"closure": datalog.souffle_closure, "join-order": datalog.join_order},
    "nemo": {"closure": datalog.nemo_closure},
}


def generate(random: Random, dialect: str, law: str) -> Sample:
    return MAKERS[dialect][law](Dice(random))
