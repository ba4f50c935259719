NAME          lp FREE
ROWS
 N  obj
 G  r1
 G  r2
COLUMNS
    x1        r1        1
    x1        r2        300000000
RHS
    rhs       r1        1
    rhs       r2        1
BOUNDS
ENDATA
