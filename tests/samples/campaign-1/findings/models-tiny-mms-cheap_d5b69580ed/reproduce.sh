#!/bin/sh
finding=$(cd "$(dirname "$0")" && pwd)
modecheck run "${finding:-.}/original.mms" --backend certified --backend minilp --timeout 5 --memory 4096 --out "$(mktemp -d)"
