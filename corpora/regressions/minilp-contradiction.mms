# crash: minilp crashes: the LP solver's answers contradict one another
vars x1

mode m1: x1' = 500000000

check G true minimize average -2*x1 expect sat
