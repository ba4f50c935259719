# numerical: microlp wrongly says sat: it calls an infeasible LP feasible, within its tolerance
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: x1 + x2 <= 10, 1/5000000*x1 >= 1/5000000, 4*x2 >= 37

check F z1 expect unsat
