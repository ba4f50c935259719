# crash: minilp crashes: minilp failed: it panicked: called # on an # value: SingularMatrix
vars x1

mode m1: x1' = -1/200000000

zone z1: 0 >= 0
zone z2: -2*x1 >= 1, x1 <= -1
zone z3: 0 >= 0, 0 <= 1

check ((z1 | F z2) & !z2) & !z3 expect unsat
