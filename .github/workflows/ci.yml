# Only calls .ci/run, which holds every check. It has been linted, but has not run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # The oldest and the newest that the package supports.
        node: [20, 24]
    # Debian, since .ci/run takes its browsers from Debian's packages.
    container: node:${{ matrix.node }}-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # The checks of the releases read git history.
          fetch-depth: 0
      # The container's user does not own the checkout.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
