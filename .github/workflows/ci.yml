name: CI
on: [push, pull_request]
permissions: {}

jobs:
  # Everything, on the oldest Python that we support.
  linux:
    name: Linux
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: .ci/run
      # The site, with the PDF and JupyterLite. Any run offers it as a download.
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
          retention-days: 14

  # The usual route as it is typed, and the package's tests, on the newest Python.
  newest:
    name: Python 3.14
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
    env:
      OMP_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - run: pip install -r requirements.txt
      - run: jupyter-book build . -W -n --keep-going
      - run: pytest --nbval notebooks
      - run: pytest -n auto --dist loadscope

  # The way of a reader who has no make, and then the package's tests.
  windows:
    name: Windows
    runs-on: windows-latest
    timeout-minutes: 60
    permissions:
      contents: read
    env:
      OMP_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      # One command to a step, since PowerShell goes on after one that fails.
      - run: python -m pip install -c constraints.txt ".[book,pdf]"
      - run: python -m pensionkit book "my copy" --pdf
        working-directory: ${{ runner.temp }}
      - run: python -m pip install -r requirements.txt
      - run: python -m pytest -n auto --dist loadscope tests pensionkit

  deploy:
    name: Deploy to Pages
    if: github.event_name == 'push' && github.ref == 'refs/heads/main'
    needs: linux
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write # to publish the site
      id-token: write # to prove to Pages where it comes from
    concurrency:
      group: pages
      cancel-in-progress: false
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
