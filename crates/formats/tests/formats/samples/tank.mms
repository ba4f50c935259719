# A tank that is filled and drained.
vars level, "in-flow"
start level = 2.5

mode fill:  level' = 3/2, "in-flow"' = 1
mode drain: level' = -1e-1
mode t.take:

zone safe: 0 <= level <= 10
zone full: safe, level - "in-flow"/2 >= 9

check reach: safe U full expect sat
check G safe & (G F full -> F (level < 1))
