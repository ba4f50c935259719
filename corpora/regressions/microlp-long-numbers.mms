# numerical: microlp wrongly says sat: it is right about the LP that it was given, and the error is within the rounding of doubles
vars x1

mode m1: x1' = 1

zone z1: 4231240368651202111471618*x1 >= 59237365161116829560602883, -302231454903657293676544*x1 >= -4231240368651202111471574

check F z1 expect unsat
