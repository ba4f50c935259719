name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable && rustup default stable
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/modecheck/target
            ~/.cargo/registry
          key: test-${{ hashFiles('Cargo.lock') }}
          restore-keys: test-
      - run: .ci/run
