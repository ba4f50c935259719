# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, within its tolerance
vars x1, x2, x3

mode m1: x1' = 1, x2' = 1, x3' = 500000000
mode m2: x1' = 1

zone z1: x1 >= 1, x2 = 1
zone z2: x1 = 2
zone z3: z2, x3 = 500000000

check (F z3 & F z1) & G F z1 expect sat
