"""Stands in for DLV 2, and follows its source on `--printonlyoptimum`. clingo does the solving."""

import argparse

import clingo

parser = argparse.ArgumentParser()
parser.add_argument("files", nargs="+")
parser.add_argument("-n", default="1")
parser.add_argument("--printonlyoptimum", action="store_true")
arguments = parser.parse_args()

control = clingo.Control([arguments.n, "--opt-mode=optN", "--warn=none"])
for file in arguments.files:
    control.load(file)
control.ground([("base", [])])

improving, listed = [], []
with control.solve(yield_=True) as models:
    for model in models:
        text = "{" + ", ".join(map(str, model.symbols(shown=True))) + "}"
        if model.cost and not model.optimality_proven:
            improving.append(f"{text}\nCOST {model.cost[0]}@1")
        else:
            listed.append(text)

if arguments.printonlyoptimum:
    improving, listed = improving[-1:], listed if improving else listed[-1:]
print("DLV 2.1.2\n", *improving, *listed or ["INCOHERENT"], *["OPTIMUM"] * bool(improving), sep="\n")
