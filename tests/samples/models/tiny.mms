vars x
mode up: x' = 1e-12
check far: F (x >= 1) expect sat
check cheap: F (x > 0) minimize total 2*x + 1
