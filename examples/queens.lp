% Places n queens so that none attacks another.
% As it stands, this grounds every pair of queens; `rulesift optimize` counts them instead.
#const n = 12.
row(1..n). column(1..n).

{ queen(R,C) : column(C) } = 1 :- row(R).
:- queen(R1,C), queen(R2,C), R1 != R2.
:- queen(R1,C1), queen(R2,C2), R1 < R2, |R1-R2| = |C1-C2|.
#show queen/2.
