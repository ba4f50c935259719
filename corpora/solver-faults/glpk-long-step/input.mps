NAME          lp FREE
ROWS
 N  obj
 L  a
COLUMNS
    x1        a         1
    x2        a         10000000
    x3        obj       -1
    x3        a         -1000000
RHS
    rhs       a         -5000
BOUNDS
 FR bounds    x1
 MI bounds    x2
 UP bounds    x2        0
ENDATA
