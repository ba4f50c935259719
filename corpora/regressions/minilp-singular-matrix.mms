# crash: minilp crashes: minilp failed: it panicked: called # on an # value: SingularMatrix
vars x1, x2

mode m1: x1' = 1, x2' = 500000000

zone z1: x2 >= 0
zone z2: x1 = 1

check F z2 & F z1 & F z1 & F z1 expect sat
