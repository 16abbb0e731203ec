n(0).
n(X+1) :- n(X).
out(X) :- n(X), X < 3.

talk(1..2). slot(1..24).
{ at(T,S) : slot(S) } :- talk(T).
:- at(T,S1), at(T,S2), S1 != S2.

#show out/1.
#show at/2.
