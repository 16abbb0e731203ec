link(dresden,leipzig,20). link(leipzig,berlin,30).
link(dresden,prague,25). link(berlin,hamburg,45).
closed(prague).

% Which cities can be reached, and at what cost?
trip(A,B,Cost) :-
    link(A,B,Cost), not closed(B).
trip(A,C,Cost) :-
    trip(A,B,X), link(B,C,Y),
    Cost = X+Y, not closed(C).

option(B,Cost) :-
    trip(A,B,Cost), A = dresden.

{ visit(B) : option(B,Cost), Cost <= 60 } = 1.
#show visit/1.
