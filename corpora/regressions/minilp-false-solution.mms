# numerical: minilp wrongly says sat: it calls an infeasible LP feasible, beyond its tolerance
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: -9663676416*x1 - 1073741824*x2 <= -18253611008, x1 - x2 <= 0, x1 + 1/9*x2 <= 1837468648000000000/972777519746908159

check F z1 expect unsat
