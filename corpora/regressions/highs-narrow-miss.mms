# numerical: highs wrongly says sat: it calls an infeasible LP feasible, within its tolerance
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: 2*x1 + x2 <= 1, 3*x1 + 3*x2 >= 2, x2 <= 68719476733/206158430208

check F z1 expect unsat
