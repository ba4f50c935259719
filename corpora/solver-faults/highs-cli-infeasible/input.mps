NAME          lp FREE
ROWS
 N  obj
 L  r1
 L  r2
COLUMNS
    x1        r1        1
    x1        r2        -1
    x2        r1        1
    x2        r2        -1
    x3        obj       -1
    x3        r1        -1
    x3        r2        1
RHS
    rhs       r2        1
BOUNDS
ENDATA
