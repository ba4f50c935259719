# numerical: highs wrongly says sat: it calls an infeasible LP feasible, beyond its tolerance
vars x1, x2, x3, x4

mode m1: x1' = 1
mode m2: x2' = 1
mode m3: x3' = 1
mode m4: x4' = 1

zone z1: -369099037/16*x1 + 99876843/2097152*x2 + 30786276818971/2097152*x3 + 3/233000*x4 >= -2986273631367911/117440512,
  -8388608*x1 - 6291456*x2 + 2097152*x3 <= -116654080/7, -51380224*x1 + 22020096*x2 + 44040192*x3 <= -30670848,
  -1/200000*x4 >= -1/100000, x1 - 33554425/12582912*x2 + 16777207/12582912*x3 - 1/1398000*x4 >= 33553319/704643072,
  x1 - x3 <= 1

check F z1 expect unsat
