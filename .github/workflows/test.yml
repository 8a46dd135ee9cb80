name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: make test
  formal:
    needs: test
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # Debian 12, whose Coq and OCaml the proofs are written for.
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - run: make formal
