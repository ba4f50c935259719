# Speed costs more for each mile, so a deadline raises the bill.
vars x, cost

mode fast: x' = 2, cost' = 5
mode slow: x' = 1, cost' = 1

zone there: x >= 6

check cheapest: F there minimize total cost expect sat
check quickest: F there minimize total time expect sat
check in_time:  F[0,4] there minimize total cost expect sat
check too_soon: F[0,2] there expect unsat
check beyond:   F (x > 6) minimize total cost expect sat
check gentlest: F[0,6] there minimize peak cost expect sat
