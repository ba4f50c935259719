#!/bin/sh
finding=$(cd "$(dirname "$0")" && pwd)
modecheck run "${finding:-.}/original.mms" --backend certified --backend exact --backend minilp --backend microlp --backend paper --backend highs --backend z3 --backend cvc5 --backend yices --timeout 5 --memory 4096 --depth 12 --out "$(mktemp -d)"
