NAME          lp FREE
ROWS
 N  obj
 G  a
 L  b
 G  c
COLUMNS
    x         a         1
    x         b         1
    x         c         20000
    y         a         150000
    y         b         150080
    y         c         1
RHS
    rhs       a         50
    rhs       b         50
    rhs       c         1
BOUNDS
ENDATA
