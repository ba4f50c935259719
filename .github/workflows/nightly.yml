name: nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Make this the last good night even if it is slower
        type: boolean
        default: false

permissions:
  contents: read

concurrency:
  group: nightly

jobs:
  nightly:
    # Hosted runners differ from night to night. For times that can be compared, name one machine.
    runs-on: ubuntu-latest
    timeout-minutes: 330
    env:
      ACCEPT: ${{ inputs.accept && '--accept' || '' }}
    steps:
      - uses: actions/checkout@v7
      - id: rust
        run: |
          rustup toolchain install stable --profile minimal && rustup default stable
          echo "version=$(rustc --version | cut -d ' ' -f 2)" >> "$GITHUB_OUTPUT"
      - uses: actions/cache@v6
        with:
          path: |
            ~/.cache/modecheck/target
            ~/.cargo/registry
          key: build-${{ steps.rust.outputs.version }}-${{ hashFiles('Cargo.lock') }}
          restore-keys: build-${{ steps.rust.outputs.version }}-
      - uses: actions/cache/restore@v6
        with:
          path: ~/nightly
          key: nights-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nights-
      - run: scripts/nightly ${ACCEPT:+"$ACCEPT"} ~/nightly
      - uses: actions/cache/save@v6
        if: ${{ !cancelled() }}
        with:
          path: ~/nightly
          key: nights-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Find tonight's folder
        if: ${{ !cancelled() }}
        run: |
          nights=(~/nightly/nights/*)
          echo "NIGHT=${nights[-1]}" >> "$GITHUB_ENV"
          cat "${nights[-1]}/summary.txt" >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: night
          path: |
            ~/nightly/report
            ${{ env.NIGHT }}
