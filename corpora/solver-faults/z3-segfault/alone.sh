#!/bin/sh
cd "$(dirname "$0")" || exit
z3 -smt2 input.smt2 'rewriter.flat=false'
