# Workers that share a lock.
vars
  idle lock busy

rules
  idle >= 1, lock >= 1 -> idle' = idle - 1, lock' = lock - 1, busy' = busy + 1;
  busy >= 2 -> busy' = busy - 1, lock' = lock + 1;

init
  idle >= 1, lock = 1, busy in [0, 2]

target
  busy >= 3, lock = 0
  idle in [4, 5]

invariants
  lock = 1, busy = 1
