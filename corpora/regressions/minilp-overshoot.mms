# numerical: minilp wrongly says unsat: it overshoots an LP's optimum, beyond its tolerance
vars c1_1, c1_2, c1_3, c2_1, c2_2, c2_3, c3_1, c3_2, c3_3, sum

mode n1: c1_1' = -4096, c1_2' = 8192, c1_3' = 8192
mode n1_bar: c1_1' = 8192, c1_2' = 8192
mode y2: c2_1' = 4096, c2_2' = 8192, c2_3' = 8192, sum' = 270096235194646528
mode y2_bar: c2_1' = -8192, c2_2' = 8192
mode n2: c2_1' = -4096, c2_2' = 8192, c2_3' = 8192
mode n2_bar: c2_1' = 8192, c2_2' = 8192
mode y3: c3_1' = 4096, c3_2' = 8192, c3_3' = 8192, sum' = 221376507635695616
mode y3_bar: c3_1' = -8192, c3_2' = 8192
mode n3: c3_1' = -4096, c3_2' = 8192, c3_3' = 8192
mode n3_bar: c3_1' = 8192, c3_2' = 8192

zone Y1: c1_1 = 1/2
zone N1: c1_1 = -1/2
zone C1: c1_3 = 1
zone Y2: c2_1 = 1/2, 1 <= c2_2 <= 2
zone N2: c2_1 = -1/2, 1 <= c2_2 <= 2
zone C2: c2_1 >= -1/2, c2_2 = 2, c2_3 = 1
zone Y3: c3_1 = 1/2, c3_3 = 1
zone N3: c3_1 = -1/2, c3_2 <= 2, c3_3 = 1
zone C3: c3_3 = 1
zone T: C1, C2, C3, sum = 32970731835284

check F T & F Y1 & F N1 & F Y2 & F N2 & F Y3 & F N3 expect sat
