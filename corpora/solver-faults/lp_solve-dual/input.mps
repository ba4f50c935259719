NAME          lp FREE
ROWS
 N  obj
 L  r1
 G  r2
COLUMNS
    x1        obj       -1
    x1        r1        1
    x2        obj       -2
    x2        r1        5
    x2        r2        1
RHS
    rhs       r1        1
    rhs       r2        -1
RANGES
    range     r2        1
BOUNDS
 UP bounds    x2        1
ENDATA
