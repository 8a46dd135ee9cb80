# Copy this to .github/workflows/ in your unifier's repository, and put in your own client's command.
# Set two repository variables: XORUNIFY_GIT_URL to the place that you clone xorunify from, and
# XORUNIFY_COMMIT to the full hash of a commit. Another release may ask other problems.
# Commit known.xu too: an empty file, or the failures.xu of a run whose failures you accept for now.
name: conformance
on: [push, pull_request]
jobs:
  conform:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # Debian 12, whose Coq and OCaml the checker is tested with.
    steps:
      - uses: actions/checkout@v6
      - name: install
        env:
          URL: ${{ vars.XORUNIFY_GIT_URL }}
          COMMIT: ${{ vars.XORUNIFY_COMMIT }}
        run: |
          if [ -z "$URL" ] || ! echo "$COMMIT" | grep -Eqx '[0-9a-f]{40}'; then
            echo "::error::Set XORUNIFY_GIT_URL to a git URL, and XORUNIFY_COMMIT to a full hash."
            exit 1
          fi
          git clone --no-checkout "$URL" "$RUNNER_TEMP/xorunify"
          git -C "$RUNNER_TEMP/xorunify" checkout --detach "$COMMIT"
          pip install "$RUNNER_TEMP/xorunify"
      # This installs Coq and OCaml, and takes a few minutes. Without this step, leave out the
      # option --verified-checker: --certify alone has the Python checker test each proof.
      - name: build the verified checker
        run: make -C "$RUNNER_TEMP/xorunify" verified
      - name: conform
        run: >-
          xorunify-conform --examples 200 --known known.xu --min-judged 90
          --junit conform.xml --save failures.xu
          --certify --verified-checker "$RUNNER_TEMP/xorunify/build/xorunify-verified"
          -- python docs/examples/client.py
      - uses: actions/upload-artifact@v6
        if: failure()
        with:
          name: conformance
          path: |
            conform.xml
            failures.xu
