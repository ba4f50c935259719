NAME          lp FREE
ROWS
 N  obj
 G  a
 G  b
COLUMNS
    x         a         -1
    x         b         1
    y         a         136
    z         b         -1
RHS
    rhs       a         652800
BOUNDS
 LO bounds    x         -0.1
 UP bounds    y         4800
ENDATA
