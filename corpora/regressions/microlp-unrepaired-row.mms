# crash: microlp crashes: microlp failed: dual simplex: no var can repair row #
vars x1

mode m1: x1' = 5
mode m2: x1' = -1

zone z1: 1/3*x1 >= -1

check G z1 minimize average x1 + time expect sat
