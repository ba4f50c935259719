# numerical: highs wrongly says unsat: it calls a feasible LP infeasible, beyond its tolerance
vars x1, x2, x3

mode m1: x1' = 1
mode m2: x2' = 1
mode m3: x3' = 1

zone z1: x2 >= 1, 1/10000000*x1 + 1/10000000*x3 <= 1/10000000, x1 - x2 >= 0

check F z1 expect sat
