#!/bin/sh
cd "$(dirname "$0")" || exit
rm -f solution.sol
highs --solution_file solution.sol input.mps
status=$?
cat solution.sol 2>/dev/null
rm -f solution.sol
(exit $status)
