#!/bin/sh
finding=$(cd "$(dirname "$0")" && pwd)
# Relative paths in the back ends' commands start here.
cd . || true
modecheck run "${finding:-.}/original.mms" --backend 'liar=echo sat' --backend exact --timeout 2 --memory 2048 --depth 6 --out "$(mktemp -d)"
