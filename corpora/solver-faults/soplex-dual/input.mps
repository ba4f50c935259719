NAME          lp FREE
ROWS
 N  obj
 E  r1
COLUMNS
    x1        obj       -1
    x1        r1        1
    x2        r1        1
RHS
BOUNDS
ENDATA
