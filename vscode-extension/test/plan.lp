% Each talk gets a slot.
{ at(T,S) : slot(S) } :- talk(T).
:- talk(T), not at(T,_).

% No talk is given twice.
:- at(T,S1), at(T,S2), S1 != S2.

busy(S) :- at(_,S).
free(S) :- slot(S), not busy(S).

#show at/2.
#show free/1.
