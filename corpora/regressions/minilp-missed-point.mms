# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, beyond its tolerance
vars x1, x2, x3

mode m1: x3' = 1
mode m2:
mode m3: x2' = 1
mode m4: x1' = 1

zone z1: x1 - 55/28*x3 <= 0, -262144*x1 - 30719*x2 + 528092*x3 <= 1, 7*x2 - 3*x3 <= 0, -500*x3 <= 0

check G z1 expect sat
