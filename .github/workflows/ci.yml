name: CI
on: [push, pull_request]

jobs:
  check:
    runs-on: ubuntu-latest
    container: debian:12  # the toolchain of the instruction baseline
    permissions:
      contents: read
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v4
      # The container's user does not own the checkout, so git would not name the commit.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
      - run: ./run bench --benchmark_filter='/(zds.*/128|kdv.*/512)/(erk4|esdc6|epbm5|imrk4)'
      - uses: actions/upload-artifact@v4
        with:
          name: timings
          path: build/release/bench

  debian-13:
    runs-on: ubuntu-latest
    container: debian:13
    permissions:
      contents: read
    env:
      PHISTEP_WERROR: "ON"
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v4
      - run: ./run test
      - run: ./run reproduce
      - run: ./run python

  # Debian 12's pybind11 is older than NumPy 2, which its wheel must serve all the same.
  wheel-with-numpy-2:
    runs-on: ubuntu-latest
    container: debian:12
    permissions:
      contents: read
    steps:
      - run: apt-get update && apt-get install -y git ca-certificates
      - uses: actions/checkout@v4
      - run: ./run build && ./run python
      - run: python3 -m venv build/numpy2
      - run: build/numpy2/bin/pip install build/wheels/*.whl 'numpy>=2' pytest scipy xarray h5py h5netcdf matplotlib
      - run: PHISTEP_COMMAND=$PWD/build/release/bin/phistep build/numpy2/bin/python -m pytest tests/python

  # Shared machines are too noisy to gate on time, so the history is only kept.
  history:
    if: github.ref == 'refs/heads/main'
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: timings
      - uses: benchmark-action/github-action-benchmark@v1
        with:
          tool: customSmallerIsBetter
          output-file-path: tracking.json
          github-token: ${{ secrets.GITHUB_TOKEN }}
          auto-push: true
