# numerical: minilp wrongly says sat: it calls an infeasible LP feasible, within its tolerance
vars x1

mode m1: x1' = 1

zone z1: 4*x1 >= 1, -50331360*x1 >= -3458744722611240959/274877906944

check F z1 expect unsat
