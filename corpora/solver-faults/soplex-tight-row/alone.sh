#!/bin/sh
cd "$(dirname "$0")" || exit
rm -f solution.sol dual.sol
soplex '-x=solution.sol' '-y=dual.sol' input.mps
status=$?
cat solution.sol dual.sol 2>/dev/null
rm -f solution.sol dual.sol
(exit $status)
