vars x, cost
mode fast: x' = 2, cost' = 5
mode slow: x' = 1, cost' = 1
check F[0,4] (x >= 6) minimize total cost
check F (x > 6) minimize total cost
check F (x >= 6) minimize total -x
check G F (cost >= x) minimize average cost
check F[0,5] (x >= 6) minimize peak cost
check F ((x >= 1) & F[0,1] ((x >= 9) & (cost <= 8)))
check G[0,2] F[0,1] (cost <= x)
check ((x >= 1) | (x <= 1)) U ((x = 2) & F[0,1] (x = 4))
