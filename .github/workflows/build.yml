# Builds and tests the wheel and the program on every platform, and keeps them as artifacts.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x86_64, runner: ubuntu-22.04 }
          - { platform: linux-aarch64, runner: ubuntu-22.04-arm }
          - { platform: macos-aarch64, runner: macos-15 }
          - { platform: macos-x86_64, runner: macos-15-intel }
          - { platform: windows-x86_64, runner: windows-2022 }
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: pip install --requirement python/requirements.txt

      - name: Test the library and the program
        run: cargo test --locked
      - name: Build the program
        run: cargo build --locked --release --package bipers-cli

      - name: Build the wheel for old Linux too
        if: runner.os == 'Linux'
        run: |
          pip install ziglang==0.13.0
          maturin build --locked --release --out dist --zig --compatibility manylinux2014
      - name: Build the wheel
        if: runner.os != 'Linux'
        run: maturin build --locked --release --out dist
      - name: Test the wheel
        env:
          BIPERS: ${{ github.workspace }}/target/release/bipers${{ runner.os == 'Windows' && '.exe' || '' }}
        run: |
          pip install dist/*.whl
          bipers summary examples/rings.csv
          pytest --ignore python/tests/test_torch.py -k "not torch"

      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.platform }}
          path: dist/*.whl
          if-no-files-found: error
      - uses: actions/upload-artifact@v4
        with:
          name: program-${{ matrix.platform }}
          path: target/release/bipers${{ runner.os == 'Windows' && '.exe' || '' }}
          if-no-files-found: error
