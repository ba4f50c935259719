# numerical: minilp wrongly says unsat: it gives a point that is no solution of an LP, beyond its tolerance
vars c1_1, c1_2, c1_3, c2_1, c2_2, c3_1, c3_2, c3_3, sum

mode y1: c1_1' = 1/2, c1_2' = 1, c1_3' = 1, sum' = 688830925531
mode y1_bar: c1_1' = -1, c1_2' = 1
mode n1: c1_1' = -1/2, c1_2' = 1, c1_3' = 1
mode n1_bar: c1_1' = 1, c1_2' = 1
mode n2: c2_1' = -1/2, c2_2' = 1
mode n2_bar: c2_1' = 1, c2_2' = 1
mode y3: c3_1' = 1/2, c3_2' = 1, c3_3' = 1, sum' = 844138379554
mode y3_bar: c3_1' = -1, c3_2' = 1
mode n3: c3_1' = -1/2, c3_2' = 1, c3_3' = 1
mode n3_bar: c3_1' = 1, c3_2' = 1

zone Y1: c1_1 = 1/2, 1 <= c1_2 <= 2, c1_3 = 1
zone N1: c1_1 = -1/2, 1 <= c1_2 <= 2
zone C1: c1_1 >= -1/2, c1_2 = 2
zone Y2: c2_1 = 1/2, 1 <= c2_2 <= 2
zone N2: c2_1 = -1/2, 1 <= c2_2 <= 2
zone C2: true
zone Y3: c3_1 = 1/2, c3_3 = 1
zone N3: c3_1 = -1/2, c3_2 <= 2, c3_3 = 1
zone C3: c3_3 = 1
zone T: C1, C2, C3, sum = 911871424192

check F T & F Y1 & F N1 & F Y2 & F N2 & F Y3 & F N3 expect sat
