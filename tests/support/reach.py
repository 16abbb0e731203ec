"""The paper's running example. On a cycle, only its rewriting ends."""

from support.engines import evaluate
from support.programs import Program

REACH = """\
r(X,Y,N) :- e(X,Y), N = 0.
r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1.
out(Y) :- r(X,Y,N), X = a, N <= 5.
#show out/1.
"""
PUSHED = """\
r(X,Y,N) :- e(X,Y), N = 0, X = a.
r(X,Z,M) :- r(X,Y,N), e(Y,Z), M = N+1, M <= 5.
out(Y) :- r(_,Y,_).
#show out/1.
"""
PUSHED_AND_KEPT = PUSHED.replace("r(_,Y,_).", "r(X,Y,N), X = a, N <= 5.")

# The base rule in a file of its own.
LIBRARY, QUERY = REACH.split("\n", 1)
SPLIT = {"main.lp": f'#include "lib/base.lp".\n{QUERY}', "lib/base.lp": f"{LIBRARY}\n"}


def assert_ends_with_the_right_answer(text: str) -> None:
    ring = "e(a,1). e(N,N+1) :- N = 1..8. e(9,a). e(x,y). e(y,x)."
    program = Program(dialect="clingo", program=text, data=ring)
    answer_sets = evaluate(program, program.sources(), []).output
    assert answer_sets == [([f"out({node})" for node in range(1, 7)], [])]


# Costs add up round a cycle, and only the user knows that no road has a negative one.
TRIPS = """\
road(a,b,20). road(b,c,15). road(c,a,30). road(c,d,40).
trip(a,0).
trip(B,C+W) :- trip(A,C), road(A,B,W).
cheap(B) :- trip(B,C), C <= 60.
#show cheap/1.
"""
