# numerical: microlp wrongly says sat: it calls an infeasible LP feasible, within its tolerance
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: 28*x1 - 63*x2 >= 20, 7*x1 + 28*x2 >= 30, -67109879/16777216*x1 + 75495421/8388608*x2 >= -1342299745/469762048

check F z1 expect unsat
