# numerical: microlp wrongly says sat: it calls an infeasible LP feasible, within the rounding of doubles
vars x1

mode m1: x1' = -5
mode m2: x1' = 1

zone z1: x1 >= -1
zone z2: -7/3*x1 <= -1, 9/7*x1 <= 0

check G z1 & G F z2 expect unsat
