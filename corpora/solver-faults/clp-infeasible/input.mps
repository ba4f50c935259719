NAME          lp FREE
ROWS
 N  obj
 G  r1
COLUMNS
    x1        obj       -1
    x2        r1        3
RHS
    rhs       r1        1
BOUNDS
ENDATA
