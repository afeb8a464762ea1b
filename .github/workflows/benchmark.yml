name: Benchmark comparison

on: pull_request

permissions:
  contents: read

jobs:
  # One job, because timings compare only on one machine.
  compare:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          path: head
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event.pull_request.base.sha }}
          path: base
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Run base and head, and compare them
        shell: bash
        run: head/.ci/compare base head | tee -a "$GITHUB_STEP_SUMMARY"
