# crash: highs crashes: HiGHS failed: it ended with status NotSet
vars x1, x2

mode m1: x1' = 1
mode m2: x2' = 1

zone z1: 268435455*x1 - 536870911*x2 <= -5000000000, 805306372*x1 - 1610612726*x2 >= 0, -x1 +
  x2 <= 0, 268435458*x1 - 536870910*x2 <= 0

check F z1 expect sat
