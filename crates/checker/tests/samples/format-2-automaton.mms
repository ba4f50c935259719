vars x, y
mode east: x' = 1
mode north: y' = 1
mode south: y' = -1
zone rock: 1 <= x <= 2, -1 <= y <= 1
check least: !rock U (x = 3) minimize total time
check lowest: !rock U (x = 3) minimize total y
check countdown: G[0,9] !rock & F[0,6] (x = 3) & F (y = 0) minimize total y
check looping: G !rock & F (x = 3) minimize total time
check residue: (!rock U (x = 3)) & F G (y >= 0) minimize average y
check replayed: G !rock & G F (y = 0) minimize average x
check oldest: G F[0,1] (y > 1) & G F (y < 0)
check newest: F (x = 1) & G ((x = 1) -> G[0,2] ((x = 1) & (y < 1) & (y > 2 - x)))
check sampled: G ((x <= 5) -> F[1,2] (x > 9)) & G ((y > 0) -> G[1,2] (y < 9))
check ranked: G ((x < 1) | (y > 9)) & G (y = 0)
check nested: ((y = 0) U (x = 1/2)) U (((x <= 1/2) U (y = 1)) & (x >= 1))
