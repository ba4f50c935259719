# crash: microlp crashes: microlp failed: dual simplex: every basis change left leads to a singular basis or returns to visited vertices
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: 268435455*x1 - 536870911*x2 <= -1, 805306372*x1 - 1610612726*x2 >= 0, 2*x2 <= 1,
  268435458*x1 - 536870910*x2 <= -1

check F z1 expect unsat
