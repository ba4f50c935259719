# 2^-40 * x >= 1 holds from x = 2^40 on. A solver that drops small coefficients reads it as 0 >= 1.
vars x

mode raise_x: x' = 1

zone Z: x >= 0, x/1099511627776 >= 1

check F Z expect sat
