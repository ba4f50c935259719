# crash: minilp crashes: minilp failed: its solution is not finite
vars x1

mode m1: x1' = 50000000
mode m2: x1' = -100000000

zone z1: x1 <= 1

check G F z1 minimize average -x1 + 2*time expect sat
