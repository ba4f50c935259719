NAME          lp FREE
ROWS
 N  obj
 G  r1
 L  r2
 G  r3
COLUMNS
    x1        obj       -2
    x1        r2        1
    x1        r3        -1
    x2        obj       1
    x2        r2        -1
    x2        r3        1
RHS
BOUNDS
 LO bounds    x2        -1
ENDATA
