# A refutation for each rule of certificate format 2.
vars x, y, p, q
mode right: x' = 1
mode up: y' = 1
mode swap: p' = -1, q' = 1
mode back: p' = 1, q' = -1
zone net: p >= 0, q >= 0
check orders: F ((x >= 1) & (y <= 0)) & F ((y >= 1) & (x <= 0)) expect unsat
check rows: F (((x > 1) | (y > 1)) & ((x <= 1) | (y < 0)) & ((y <= 1) | (x = -1))) expect unsat
check chain: G net & F ((p >= 0) & (x <= -1)) | G (x + y <= 1) & G net & G F (p >= 0) expect unsat
check kept: F ((x <= 1) U ((x >= 2) & (y = 0))) & G (x + y <= 3/2) & F (y >= 1) expect unsat
check escape: G !(x >= 0) | G !(y >= 0) expect unsat
check nothing: false expect unsat
check deadline: F[0,3] (x >= 2) & F[0,3] (y >= 2) expect unsat
check least: F (x >= 2) & F ((y > 1) | (x >= 4)) minimize total time expect sat
