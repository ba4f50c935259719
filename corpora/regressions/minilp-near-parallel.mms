# numerical: minilp wrongly says sat: it calls an infeasible LP feasible, within the rounding of doubles
vars x1

mode m1: x1' = 1

zone z1: 288230376151711746*x1 <= 6341068275337658377, 1152921504606846982*x1 >= 25364273101350633542

check F z1 expect unsat
