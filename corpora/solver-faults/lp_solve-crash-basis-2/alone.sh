#!/bin/sh
cd "$(dirname "$0")" || exit
lp_solve -fmps input.mps -S4 -simplexpd -C2
