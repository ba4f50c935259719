# numerical: highs wrongly says unsat: it is right about the LP that it was given, and the error is within the rounding of doubles
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 7

zone z1: x1 - 9*x2 >= -1, -3758096391/5*x1 + 33822867519/5*x2 >= 0

check G z1 expect sat
