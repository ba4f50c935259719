# x + y <= -2^-40 has no non-negative solution, but the origin misses it by less than a usual tolerance.
vars x, y

mode raise_x: x' = 1
mode raise_y: y' = 1

zone Z: x >= 0, y >= 0, x + y <= -1/1099511627776

check F Z expect unsat
