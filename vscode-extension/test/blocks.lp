#const horizon = 4.
block(a;b;c). step(1..horizon).
location(table). location(B) :- block(B).
init(on(a,table)). init(on(b,a)). init(on(c,table)).
goal(on(a,b)). goal(on(b,c)). goal(on(c,table)).

{ move(B,L,T) : block(B), location(L), B != L } = 1 :- step(T).

holds(F,0) :- init(F).
holds(on(B,L),T) :- move(B,L,T).
holds(on(B,L),T) :- holds(on(B,L),T-1), not moved(B,T), step(T).
moved(B,T) :- move(B,_,T).
covered(B,T) :- holds(on(_,B),T), block(B).
reached(F) :- holds(F,T), T = horizon, goal(F).
idle(T) :- step(T), not moved(_,T).
busy(B) :- moved(B,T), T > 2.

:- move(B,_,T), covered(B,T-1).
:- move(_,L,T), covered(L,T-1).
:- goal(F), not reached(F).

#show move/3.
#show busy/1.
