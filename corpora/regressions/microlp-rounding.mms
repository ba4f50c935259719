# numerical: microlp wrongly says sat: it calls an infeasible LP feasible, within the rounding of doubles
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: -15*x1 + 7*x2 >= -828662331436171355, 3*x1 + 2*x2 >= 288230376151711776, x2 <= 36028797018963972

check F z1 expect unsat
