# numerical: highs wrongly says sat: it is right about the LP that it was given, and the error is within the rounding of doubles
vars x1

mode m1: x1' = 1/500000

zone z1: 2305843009213693957*x1 >= 55340232221128654939, 2305843009213693955*x1 <= 55340232221128654878

check F z1 expect unsat
