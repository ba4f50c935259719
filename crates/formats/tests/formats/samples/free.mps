NAME two_mills
OBJSENSE
  MAX
ROWS
 N profit
 N spare
 G demand
COLUMNS
 x profit 1 demand 0.1
 y demand -3e-1 spare 2
RHS
 first demand 0.3
 second demand 99
BOUNDS
 LO bounds x -2
 FR bounds y
ENDATA
