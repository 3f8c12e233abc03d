# Publishes the course as a site. In the repository's settings, set Pages' source to GitHub Actions.
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  export:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - id: pages
        uses: actions/configure-pages@v6
      - run: python -m pip install -c pins.txt .
      - name: Keep the explorers' frames between runs
        uses: actions/cache@v6
        with:
          path: ${{ runner.temp }}/recordings
          key: frames-${{ hashFiles('arraylib/**/*.py', 'arraycourse/export/explorers/*.py', 'notebooks/*.ipynb', 'pins.txt') }}
          restore-keys: frames-
      - name: Export, without the solutions
        env:
          ADDRESS: ${{ steps.pages.outputs.base_url }}
          ARRAYCOURSE_CACHE: ${{ runner.temp }}/recordings
        run: arraycourse export site --url "$ADDRESS"
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  publish:
    needs: export
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
