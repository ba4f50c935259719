# A drone patrols a yard with a slanted fence. The wind lets it fly in three directions only.
vars x, y
start x = 1, y = 1

mode east:      x' = 2
mode northwest: x' = -1, y' = 1
mode southwest: x' = -1, y' = -1

zone yard:  0 <= x <= 12, 0 <= y <= 8
zone fence: 4 <= x - y <= 5, y <= 5
zone tower: 2 <= x <= 3, 3 <= y <= 6
zone dock:  x <= 1, y <= 1
zone shed:  x >= 11, y <= 1

check patrol:  G (yard & !fence & !tower) & G F dock & G F shed expect sat
check respond: G (yard & !fence & !tower) & F shed & G (shed -> F dock) expect sat
# The last point may touch what the drone has avoided until then.
check land:    (yard & !tower) U tower expect sat
