vars t[1..2], water, r
start t[1] = 21, 20 <= t[2] <= 22, 0 <= r <= 1

component room[i in 1..2] {
  mode on:  t[i]' = 2
  mode off: t[i]' = -1
}
component pump {
  mode idle:
  mode "full speed": water' = 3
}
mode day:   water' = -1
mode night:
