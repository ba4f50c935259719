# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, within the rounding of doubles
vars x1, x2, x3

mode m1: x1' = 1
mode m2: x2' = 1
mode m3: x3' = 2

zone z1: x1 + 8*x2 - 4*x3 <= 1729382256910270490, x1 + 2*x2 + x3 >= 2594073385365405717, 3*x1 -
  x2 + 2*x3 <= 2882303761517117463, 6*x1 + 2*x2 - 2*x3 >= 2882303761517117476

check F z1 expect sat
