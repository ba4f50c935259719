* numerical: minilp gives a wrong answer: it calls a bounded LP unbounded, beyond its tolerance
* The question is its optimum: pass --optimize.
NAME          lp FREE
ROWS
 N  obj
 L  r1
COLUMNS
    x1        obj       0
    x2        obj       -1
    x2        r1        1
RHS
BOUNDS
 FR bounds    x1
ENDATA
