# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, beyond its tolerance
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: 500000000*x2 >= 1, x1 - x2 <= 0, x1 >= 1

check F z1 expect sat
