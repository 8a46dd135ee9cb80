# Copy this to .github/workflows/ in your unifier's repository. Set the repository variable
# XORUNIFY_GIT_URL to the place that you clone xorunify from, and put in your own client's command.
name: conformance
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "git+${{ vars.XORUNIFY_GIT_URL }}"
      - name: conform
        run: >-
          xorunify-conform --examples 200 --certify --junit conform.xml --save failures.xu
          -- python docs/examples/client.py
      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: conformance
          path: |
            conform.xml
            failures.xu
