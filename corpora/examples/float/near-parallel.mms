# Two lines whose slopes differ by 1e-18 cross at x = 1000000000, y = 1000000001.
vars x, y

mode raise_x: x' = 1
mode raise_y: y' = 1

zone Z: x >= 0, y >= 0, 1000000001*x = 1000000000*y, 1000000000*x - 999999999*y = 1

check F Z expect sat
