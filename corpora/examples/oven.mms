# An oven must reach its heat, hold it, and cool down in time for the next load.
vars heat, gas
start heat = 20

mode burn: heat' = 30, gas' = 4
mode hold: gas' = 2
mode cool: heat' = -20

zone safe: 20 <= heat <= 220
zone hot:  200 <= heat <= 220
zone cold: heat <= 40

check bake: G safe & F[0,8] (G[0,5] hot & F[0,14] cold) minimize total gas expect sat
check rush: G safe & F (G[0,5] hot & F[0,12] cold) expect unsat
check keep: G safe & F G hot minimize average gas expect sat
