# crash: microlp crashes: microlp failed: dual simplex: the pivot element of var # in row # is # through the row and # through the column of a fresh factorization
vars x1, x2, x3

mode m1: x1' = -38/5, x2' = -26/5, x3' = -6/5
mode m2: x1' = 36/5, x2' = -26/5, x3' = -6/5
mode m3: x1' = -38/5, x2' = 48/5, x3' = -6/5
mode m4: x1' = -38/5, x2' = -26/5, x3' = 31/5

zone z1: x1 <= 1, x2 >= -3, x3 >= -2
zone z2: x3 <= -1, x1 >= 0

check G z1 & G F z1 & G F z2 expect unsat
