NAME          lp FREE
ROWS
 N  obj
 G  r1
 G  r2
 G  r3
COLUMNS
    x1        obj       -8
    x1        r1        1
    x2        obj       32
    x2        r2        -10
    x2        r3        2
    x3        obj       -7
    x3        r2        5
    x4        obj       10
    x4        r3        1
    x5        obj       -24
    x5        r1        1
RHS
    rhs       r2        1
BOUNDS
 FR bounds    x4
ENDATA
