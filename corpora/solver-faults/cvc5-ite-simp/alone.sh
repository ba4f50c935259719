#!/bin/sh
# As `cvc5 --ite-simp input.smt2`, through cvc5's Python package.
cd "$(dirname "$0")" || exit
python3 - <<'END'
import cvc5

solver = cvc5.Solver(cvc5.TermManager())
solver.setOption("incremental", "false")
solver.setOption("ite-simp", "true")
parser = cvc5.InputParser(solver)
parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, "input.smt2")
while not (command := parser.nextCommand()).isNull():
    print(command.invoke(solver, parser.getSymbolManager()), end="")
END
