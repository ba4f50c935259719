# numerical: microlp gives a wrong optimum
vars x1

mode m1: x1' = -1000000000

zone z1: -x1 <= 1

check F z1 minimize total x1 + 4*time expect sat
