# A robot fetches a key, opens a door with it, and shuttles parcels past a shelf.
vars x, y
start x = 1, y = 1
mode east:  x' = 1
mode west:  x' = -1
mode north: y' = 1
mode south: y' = -1
mode wait:

zone hall:  0 <= x <= 10, 0 <= y <= 6
zone shelf: 3 <= x <= 4, 0 <= y <= 4
zone door:  7 <= x <= 8, 0 <= y <= 6
zone key:   5 <= x <= 6, 0 <= y <= 1
zone pick:  0 <= x <= 1, 0 <= y <= 1
zone drop:  9 <= x <= 10, 0 <= y <= 1

# Over the shelf and down to the key takes 4 + 3 + 3, and on to the drop 4 more. The shelf may not be touched.
check quickest: G[0,30] (hall & !shelf) & !door U key & F[0,30] drop minimize total time expect sat
check sharp:    G[0,14] (hall & !shelf) & !door U key & F[0,14] drop expect unsat

check in_time:  G (hall & !shelf) & G F pick & G (pick -> F[0,15] drop) expect sat
check too_soon: G (hall & !shelf) & G F pick & G (pick -> F[0,14] drop) expect unsat
