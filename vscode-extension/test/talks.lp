talk(1..2). slot(1..24). closed(1..12).

% Each talk gets a slot, while the hall is open.
{ at(T,S) : slot(S) } :- talk(T).
:- talk(T), not at(T,_).
:- talk(T), at(T,S), closed(S).

% No talk is given twice.
:- at(T,S1), at(T,S2), S1 != S2.

#show at/2.
