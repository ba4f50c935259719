#!/bin/sh
cd "$(dirname "$0")" || exit
rm -f solution.sol
glpsol --freemps input.mps -w solution.sol
status=$?
cat solution.sol 2>/dev/null
rm -f solution.sol
(exit $status)
