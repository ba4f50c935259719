NAME          lp FREE
ROWS
 N  obj
 G  r1
 G  r2
COLUMNS
    x1        obj       1
    x1        r1        1
    x2        obj       1
    x2        r1        2
    x2        r2        -1
    x3        r1        -1
    x3        r2        1
RHS
    rhs       r1        -5
    rhs       r2        2
BOUNDS
 LO bounds    x1        -2
 UP bounds    x1        0
 FR bounds    x2
 UP bounds    x3        5
ENDATA
