# soundness: liar wrongly says sat
vars x1, x2, g1, g2, g3, g4, g5, g6, heart, heart_bar
start x2 = 1, heart = 1

mode and1: x1' = -2, g1' = 1
mode and2: x2' = -12/7, g2' = 6/7
mode or3a: g1' = -1/2, g3' = 1/2
mode or4a: g2' = -5/9, g4' = 5/9
mode and5: g3' = -2, g5' = 1
mode and6: g5' = -14, g6' = 7
mode rest: g6' = 1, heart' = 1, heart_bar' = -1
mode beat: g6' = -5/2, heart' = -5/2, heart_bar' = 5/2

zone cube: -9/5*x1 <= 0, 9/5*x1 <= 9/5, x2 >= 0, -3*x2 >= -3, 1/2*g1 >= 0, 4/5*g1 <= 4/5,
  2/9*g2 >= 0, 5/3*g2 <= 5/3, -1/3*g3 <= 0, -3/4*g3 >= -3/4, 9*g4 >= 0, -3/8*g4 >= -3/8, -7/5*g5 <= 0,
  8*g5 <= 8, -8/5*g6 <= 0, 2*g6 <= 2, -9/2*heart <= 0, 3/4*heart <= 3/4, 3/2*heart_bar >= 0,
  -1/4*heart_bar >= -1/4

check G cube expect unsat
