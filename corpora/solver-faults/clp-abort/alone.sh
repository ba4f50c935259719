#!/bin/sh
cd "$(dirname "$0")" || exit
rm -f solution.sol
clp input.mps -primalSimplex -solve -printingOptions all -solution solution.sol
status=$?
cat solution.sol 2>/dev/null
rm -f solution.sol
(exit $status)
