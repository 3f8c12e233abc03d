name: Tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
        include:
          - os: ubuntu-latest
            python: "3.12"
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - name: Drop the pins, to meet a breaking release before a class does
        if: github.event_name == 'schedule'
        run: ": > pins.txt"
      - name: Install the grading sandbox and the full-wave solver
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo apt-get install -y bubblewrap nec2c
          # Ubuntu otherwise denies bubblewrap the namespaces that it needs.
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Install the course and a browser
        run: |
          python start.py test --version
          PATH="$PWD/.venv/bin:$PWD/.venv/Scripts:$PATH" playwright install chromium
      - name: Lint and check types
        if: runner.os == 'Linux' && github.event_name != 'schedule'
        run: |
          .venv/bin/ruff check
          .venv/bin/ruff format --check
          .venv/bin/mypy
      - name: Test
        run: python start.py test
