# crash: highs crashes: HiGHS failed: it ended with status SolveError
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: -105553116266477*x1 + 211106232532997*x2 >= 1, -35184372088830*x1 + 70368744177666*x2 <= 0

check F z1 expect sat
