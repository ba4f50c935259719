NAME          lp FREE
ROWS
 N  obj
 E  a
 E  b
 L  c
COLUMNS
    x         a         1
    x         b         1
    y         a         1
    y         b         1
    y         c         100
RHS
BOUNDS
ENDATA
