# docs/how-to/release.md explains this. Each step is a command that also runs in a clone.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  check:
    name: ${{ matrix.job }} on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15, windows-2025]
        job: [test, replay, bundle]
        include:
          - system: ubuntu-24.04
            browser: google-chrome
          - system: macos-15
            browser: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
          - system: windows-2025
            browser: C:/Program Files/Google/Chrome/Application/chrome.exe
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    env:
      BYLOT_BROWSER: ${{ matrix.browser }}
      BYLOT_BROWSER_REQUIRED: "1"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install --editable ".[test,release]"
      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: test "v$(python -c 'import bylot; print(bylot.__version__, end="")')" = "$GITHUB_REF_NAME"

      - name: Run the tests
        if: matrix.job == 'test'
        run: python -m pytest -n auto --maxprocesses 4 --dist loadfile
        env:
          PYTHONUTF8: "1"

      - name: Replay the frozen records
        if: matrix.job == 'replay'
        run: python .ci/replay

      - name: Build the bundle
        if: matrix.job == 'bundle'
        run: python -m tools.bundle
      - name: Try the bundle
        if: matrix.job == 'bundle'
        run: python -m pytest tools/bundle/trial
        env:
          PYTHONUTF8: "1" # For pytest. The bundle is given none of this environment.
      - uses: actions/upload-artifact@v5
        if: matrix.job == 'bundle'
        with:
          name: bundle-${{ matrix.system }}
          path: dist/
          compression-level: 0
          if-no-files-found: error

  draft:
    name: Draft the release
    if: github.ref_type == 'tag'
    needs: check
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: pipx run build
      - uses: actions/download-artifact@v5
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
