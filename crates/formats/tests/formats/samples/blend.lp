\Problem name: blend
Maximize
 profit: 3 x + 2.5 y[1,2] - z + 7 + [ x ^ 2 - 2 x * z ] / 2
Subject To
 labour: x + y[1,2]
   + 1e-1 z <= 4
 mix: -1 <= x - y[1,2] <= 2 \ a range
 2 x - b >= -3
Bounds
 x <= 3
 -inf <= y[1,2] <= 8
 z free
Binaries
 b
End
