# soundness: liar wrongly says sat
# With no mode there is no schedule, so every formula is unsat.
check true expect unsat
