# crash: highs crashes: HiGHS failed: it ended with status Unknown
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: x1 - x2 <= 1, -x1 + 4*x2 <= 0, -x1 + 2*x2 <= 0, 200000000*x1 - x2 <= 1

check G z1 expect unsat
