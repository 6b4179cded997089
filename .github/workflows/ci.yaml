name: CI
on:
  push: { branches: [main] }
  pull_request:
permissions: { contents: read }
concurrency: { group: '${{ github.ref }}', cancel-in-progress: true }
jobs:
  check:
    name: make ${{ matrix.targets }}
    strategy:
      fail-fast: false
      matrix:
        targets: [test demo, e2e-kind]
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with: { persist-credentials: false }
      - uses: actions/setup-node@v5
        with: { node-version: 24 }
      - uses: actions/setup-go@v6
        with: { go-version: '1.26', cache: false }
      # The control plane and the other Go tools take a quarter of an hour to build.
      - uses: actions/cache@v4
        with:
          path: ~/.cache/laminate
          key: ${{ matrix.targets }}-${{ hashFiles('test/**/go.mod', 'test/**/*.go') }}
      - run: make ${{ matrix.targets }}
        env: { CHROMIUM: /usr/bin/google-chrome } # It comes with the runner.
