# crash: microlp crashes: microlp failed: primal simplex: every basis change left leads to a singular basis or returns to visited vertices
vars x1, x2, x3, x4, x5, x6, x7

mode m1: x1' = 1, x3' = 1
mode m2: x1' = 7, x2' = 2
mode m3: x1' = 1, x3' = 1
mode m4: x4' = 1, x5' = 1, x6' = 2, x7' = 10
mode m5: x4' = -1, x5' = 1
mode m6: x4' = -1, x5' = 2, x6' = 2
mode m7: x4' = 1, x5' = 1
mode m8: x3' = 1
mode m9: x1' = -3

zone z1: -1/5*x1 <= 0, -1/5*x1 >= -1
zone z2: z1, x1 >= 1
zone z3: x2 = 1, x3 = 1
zone z4: 2*x4 = 1, x5 <= 2, x6 = 1
zone z5: 2*x4 = -1, x5 <= 2, x6 = 1
zone z6: x5 = 2
zone z7: z3, z6, x7 = 1

check F z7 & F z2 & F z4 & F z5 expect unsat
