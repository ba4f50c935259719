vars x

mode up: x' = 1/1000000000000

check far: F (x >= 1) expect sat
