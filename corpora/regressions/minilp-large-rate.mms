# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, within the rounding of doubles
vars x1, x2, x3

mode m1: x1' = 1, x2' = 1, x3' = 500000000
mode m2: x1' = 1

zone z1: x1 >= 1, x2 = 1
zone z2: x3 = 1000000000

check F z2 & F z1 & F z1 & F z1 expect sat
