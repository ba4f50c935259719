# numerical: minilp wrongly says sat: it is right about the LP that it was given, and the error is within the rounding of doubles
vars x1

mode m1: x1' = 1

zone z1: 18446744073709551611*x1 >= 18446744073709551612, 500000000000*x1 <= 500000000000

check F z1 expect unsat
