NAME          lp FREE
ROWS
 N  obj
 G  r1
COLUMNS
    x1        obj       1
    x1        r1        5000
RHS
    rhs       r1        1
BOUNDS
ENDATA
