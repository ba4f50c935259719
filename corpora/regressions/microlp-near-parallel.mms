# numerical: microlp wrongly says unsat: it is right about the LP that it was given, and the error is within the rounding of doubles
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: -50000000000000*x1 + 2361183241434822606846*x2 <= -2, 50000000000000*x1 - 2361183241434822606850*x2 <= 1

check F z1 expect sat
