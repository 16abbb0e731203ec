name: Release

on:
  push:
    tags: ["v*"]
  # Builds the same files, and makes no release.
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-24.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64, runner: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu }
          - { platform: darwin-x64, runner: macos-latest, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-latest, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    env:
      RULESIFT: ${{ github.workspace }}/unpacked/rulesift${{ matrix.suffix }}
      RULESIFT_TARGET: ${{ matrix.platform }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Check that the tag names the version
        if: github.ref_type == 'tag'
        run: |
          test "v$(node -p 'require("./vscode-extension/package.json").version')" = "$GITHUB_REF_NAME"
          test "v$(cargo pkgid --package rulesift | sed 's/.*[#@]//')" = "$GITHUB_REF_NAME"
      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          maturin-version: v1.16.0
          target: ${{ matrix.target }}
          # Linux builds run in a container with glibc 2.28, so the runner's own does not count.
          # maturin fails if the binary needs a newer one.
          manylinux: "2_28"
          args: --release --strip --out wheels
      - name: Take the server from the wheel
        run: |
          python -m zipfile --extract wheels/*.whl unpacked
          mv unpacked/*.data/scripts/* unpacked/
          chmod +x "$RULESIFT"
      - name: Check that the C runtime is linked statically
        if: runner.os == 'Windows'
        run: if grep -aiq 'vcruntime[0-9]*\.dll' "$RULESIFT"; then exit 1; fi
      - name: Try the wheel
        # That binary is built on a runner of another architecture.
        if: matrix.platform != 'darwin-x64'
        run: |
          python -m pip install "$(echo wheels/*.whl)[clingo]"
          rulesift optimize examples/reach.lp > unpacked/reach.lp
          rulesift run unpacked/reach.lp
      - name: Package the extension
        working-directory: vscode-extension
        run: npm ci && npm run package
      - name: Collect the files
        run: |
          mkdir release
          mv vscode-extension/*.vsix wheels/*.whl release/
          tar -czf "release/rulesift-$RULESIFT_TARGET.tar.gz" LICENSE -C vscode-extension/bin rulesift${{ matrix.suffix }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: release/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum rulesift-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --generate-notes rulesift-* SHA256SUMS
