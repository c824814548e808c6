name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: node:${{ matrix.node }}-bookworm
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      # The real maps and trips are not in the repository; see CONTRIBUTING.md.
      - name: Every check, with the real data
        if: vars.SHUTTLES_DATA_URL != ''
        env:
          URL: ${{ vars.SHUTTLES_DATA_URL }}
        run: |
          mkdir -p ../shared/data
          curl --fail --location "$URL" | tar -xz -C ../shared/data
          bash .ci/run
      - name: The tests that need no data
        if: vars.SHUTTLES_DATA_URL == ''
        run: |
          apt-get update && apt-get install -y chromium nats-server sumo gdal-bin
          env -u CI npm test
