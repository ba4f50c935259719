# Its certificates use most kinds of node, step and tail.
vars x, y
mode east: x' = 1
mode north: y' = 1
mode back: x' = -2, y' = 1
zone strip: 0 <= x <= 1, y >= 0
zone left: 0 <= x <= 1/2, 0 <= y <= 1
zone right: 1/2 <= x <= 1, 0 <= y <= 1
check order: F ((x >= 3) & (y <= 0)) & F ((y >= 1) & (x <= -1/2) & (y <= 1))
check crossed: F ((x >= 3) & (y <= 1)) & F ((y = 1) & (x <= -2))
check side: F (strip & (y <= 1) & !left & !right)
check chain: (x <= 0 & x >= 0) U (x + y <= -1 | false) | G (y <= 0) & G F (x <= 5)
check stuck: G (x + y <= 0 & x >= 0)
check escape: G !(y >= 0) | F G !(y >= 0) | false
check loop: G strip & G F (x = 0) & G F (x = 1)
check spiral: G F (x >= y) & G F (x <= -y)
check late: F[1,2] (x = 1 & G[0,3] strip & F[0,1] (y >= 2))
check unrolled: ((x <= 0) | (y >= 1)) U (x = 3 & F (x = 5 & F[0,1] (x = 6)) & G F (x >= y) & G F (x <= -y))
