# Copy this to .github/workflows/ in your unifier's repository. Set the repository variable
# XORUNIFY_GIT_URL to the place that you clone xorunify from, and put in your own client's command.
name: conformance
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: install
        env:
          URL: ${{ vars.XORUNIFY_GIT_URL }}
        run: |
          if [ -z "$URL" ]; then
            echo "::error::Set the repository variable XORUNIFY_GIT_URL to xorunify's git URL."
            exit 1
          fi
          git clone --depth 1 "$URL" "$RUNNER_TEMP/xorunify"
          pip install "$RUNNER_TEMP/xorunify"
      # This installs Coq and OCaml, and takes a few minutes. Without this step, leave out the
      # option --verified-checker: --certify alone has the Python checker test each proof.
      - name: build the verified checker
        run: make -C "$RUNNER_TEMP/xorunify" verified
      - name: conform
        run: >-
          xorunify-conform --examples 200 --certify --junit conform.xml --save failures.xu
          --verified-checker "$RUNNER_TEMP/xorunify/build/xorunify-verified"
          -- python docs/examples/client.py
      - uses: actions/upload-artifact@v6
        if: failure()
        with:
          name: conformance
          path: |
            conform.xml
            failures.xu
