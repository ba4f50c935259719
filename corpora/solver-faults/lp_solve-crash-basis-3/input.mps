NAME          lp FREE
ROWS
 N  obj
 G  r1
 L  r2
COLUMNS
    x1        r1        1
    x1        r2        -1
RHS
    rhs       r1        -2
    rhs       r2        1
BOUNDS
ENDATA
