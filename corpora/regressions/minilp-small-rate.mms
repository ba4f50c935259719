# numerical: minilp wrongly says unsat: it calls a feasible LP infeasible, within its tolerance
vars x1

mode m1: x1' = -1/200000000

zone z1: x1 = -1

check F z1 expect sat
