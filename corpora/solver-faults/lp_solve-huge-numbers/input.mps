NAME          lp FREE
ROWS
 N  obj
 G  r1
 G  r2
COLUMNS
    x1        obj       300000000000
    x1        r2        100000000000000000
    x2        r1        5000000000
RHS
    rhs       r1        50000000000000000
BOUNDS
ENDATA
