# A robot crosses a room from west to east. Obstacles are closed, so it may not even touch one.
vars x, y
start x = 1, y = 1

mode east:  x' = 1
mode west:  x' = -1
mode north: y' = 1
mode south: y' = -1

zone room:    0 <= x <= 10, 0 <= y <= 6
zone lower:   4 <= x <= 5, 0 <= y <= 3
zone upper:   4 <= x <= 5, 4 <= y <= 6
zone door:    4 <= x <= 5, 3 <= y <= 4
zone corner:  5 <= x <= 6, 3 <= y <= 6
zone ajar:    5.000000001 <= x <= 6, 3 <= y <= 6
zone charger: 1 <= x <= 2, 4 <= y <= 5
zone exit:    9 <= x <= 10, 0 <= y <= 1

check gap:      (room & !lower & !upper) U exit expect sat
check wall:     (room & !lower & !upper & !door) U exit expect unsat
# These two obstacles share the point (5, 3) and no other.
check touching: (room & !lower & !corner) U exit expect unsat
check apart:    (room & !lower & !ajar) U exit expect sat
check tour:     G (room & !lower & !upper) & F charger & F exit expect sat
