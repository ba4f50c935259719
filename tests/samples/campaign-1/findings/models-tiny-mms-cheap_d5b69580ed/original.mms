vars x

mode up: x' = 1/1000000000000

check cheap: F (x > 0) minimize total 2*x + 1
