# numerical: minilp wrongly says sat: it calls an infeasible LP feasible, within its tolerance
vars x1

mode m1: x1' = 1

zone z1: 3*x1 <= 1, 786082844000000000*x1 >= 262027614683374313

check F z1 expect unsat
