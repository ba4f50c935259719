NAME          lp FREE
ROWS
 N  obj
 L  r1
 L  r2
COLUMNS
    x1        r1        -1
    x1        r2        -1
RHS
    rhs       r1        2
    rhs       r2        1
BOUNDS
 FR bounds    x1
ENDATA
