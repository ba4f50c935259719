* Names with spaces, and sets without a name.
NAME          TWO MILLS
ROWS
 N  COST
 L  MILL 1
 E  MILL 2
COLUMNS
    GRAIN A   COST               1.0   MILL 1              .1
              MILL 2            -2.5
    GRAIN B   MILL 1           1.D+1
RHS
              MILL 1              4.   COST                7.
RANGES
              MILL 2             -3.
BOUNDS
 UP           GRAIN A             8.
 MI           GRAIN B
ENDATA
