# crash: microlp crashes: microlp failed: dual simplex: no var can repair row # (basic var # by a pivot or through a coefficient above round-off, and the row does not prove the model infeasible (from the slack basis too)
vars x1, x2

mode m1: x1' = -1, x2' = -1
mode m2: x2' = 1
mode m3: x1' = -1, x2' = 14/9

zone z1: 3*x2 <= 0
zone z2: x1 + x2 <= 0
zone z3: x2 = 1

check F (z1 & z1 U (z2 & z3)) expect unsat
