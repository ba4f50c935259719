vars x
mode up: x' = 1
mode down: x' = -1
zone low: x <= 1
check there: low U (x >= 1)
check beyond: low U (x >= 2)
check avoid: G !(x = 2)
check open: G (low | (x >= 3)) & F (x >= 3)
