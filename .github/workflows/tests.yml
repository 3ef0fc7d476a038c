name: tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.event_name }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

env:
  MPLBACKEND: Agg
  OMP_NUM_THREADS: "1" # the two pytest workers have a core each

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: .ci/run
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: .ci/run

  tests:
    name: ${{ matrix.os }}, ${{ matrix.versions }} versions
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        versions: [oldest, newest]
        include:
          - { versions: oldest, python: "3.11" }
          - { versions: newest, python: "3.15" }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install OpenMP, which LightGBM's wheel needs
        if: runner.os == 'macOS'
        run: brew install libomp
      - name: Install the oldest versions that pyproject.toml allows
        if: matrix.versions == 'oldest'
        run: |
          python .github/oldest.py > "$RUNNER_TEMP/oldest.txt"
          python -m pip install --constraint "$RUNNER_TEMP/oldest.txt" --editable ".[dev]"
      - name: Install the newest versions
        if: matrix.versions == 'newest'
        run: python -m pip install --editable ".[dev]"
      - run: python -m pytest -n 2 --dist worksteal

  # skbreak uses internals of numba and sktime, which any release of theirs may change.
  upstream:
    name: newest numba and sktime, with pre-releases
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.15"
      - run: python -m pip install --editable ".[dev]"
      - run: python -m pip install --upgrade --pre numba llvmlite sktime
      - run: python -m pytest -n 2 --dist worksteal
