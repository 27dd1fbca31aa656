# Builds and tests on the systems that .ci/run cannot reach. This workflow has not been run: expect to mend it, and
# tests that assume Linux, the first time.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  prebuild:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: npm run prebuilds
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: "*.tgz" }
      - uses: actions/upload-artifact@v4
        with: { name: prebuilds, path: prebuilds }

  test:
    needs: prebuild
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, macos-15-intel, windows-latest, ubuntu-24.04-arm]
        addon: [source, prebuilt]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: npm ci --ignore-scripts
      - run: python -m pip install numpy hypothesis joblib "dask[distributed]"
      - if: matrix.addon == 'source'
        run: npm run build
      - if: matrix.addon == 'prebuilt'
        run: npm run build:js
      - if: matrix.addon == 'prebuilt'
        uses: actions/download-artifact@v4
        with: { name: prebuilds, path: prebuilds }
      - name: Test the bridge, the containers and the pool
        env:
          PMC_TEST_PLATFORM: ${{ runner.os == 'Windows' && 'windows' || '' }}
        run: |
          export PMC_PYTHON="$(python -c 'import sys; print(sys.executable)')"
          node dist/cli.js doctor
          node --expose-gc --no-concurrent-recompilation node_modules/mocha/bin/mocha.js \
            --config test/platforms/mocharc.json test/bridge test/containers test/pool test/platforms/everywhere
