"""The pytest plugin that lets `make test-long` be stopped, and resumed where it stopped.

Each result goes into a journal as soon as it is known, with a digest of the code that gave it.
pytest's own cache would not do: it is written when a session ends, which a killed one never does,
and it knows neither the code nor what a test printed.
"""

import hashlib
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from datetime import timedelta
from functools import cache
from importlib import metadata
from itertools import takewhile

import pytest

JOURNAL = "build/long-run.jsonl"
# Not the manual, in which the results are recorded, and which no scaled test reads.
_CODE = ("normalize", "reference", "props", "tests", "docs/examples", "pyproject.toml")
# These start first as long as the journal has no time for them.
_SLOW = ("test_the_algorithms_agree", "test_general_and_all", "/test_maude.py", "test_bags.py")
_EARLIER = "passed earlier"


def pytest_configure(config):
    if hasattr(config, "workerinput"):
        config.pluginmanager.register(Plan(**config.workerinput["plan"]))
        return
    run = LongRun(config.rootpath)
    config.pluginmanager.register(run)
    config.pluginmanager.register(Plan(**run.plan))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that it reports, as on Ctrl-C.


class Plan:
    """What a sitting skips, and in what order it runs the rest. All workers have the same one."""

    def __init__(self, passed, seconds):
        self._passed, self._seconds = passed, seconds

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        items.sort(key=lambda item: -self._expected_seconds(item.nodeid))
        for item in items:
            if item.nodeid in self._passed:
                item.add_marker(pytest.mark.skip(reason=_EARLIER))

    def _expected_seconds(self, test):
        if test in self._passed:
            return 0
        return self._seconds.get(test, 600 if any(part in test for part in _SLOW) else 0)

    def pytest_report_teststatus(self, report):
        return (
            (_EARLIER, "-", _EARLIER) if report.skipped and report.nodeid in self._passed else None
        )


class LongRun:
    """All the sittings on one state of the code."""

    def __init__(self, root):
        self._root, self._code, self._tests = root, _digest(root), _scaled_tests(root)
        self._calls = {}
        entries = _read(root / JOURNAL)
        self._entries = [entry for entry in entries if entry["code"] == self._code]
        seconds = {entry["test"]: entry["seconds"] for entry in entries if entry["passed"]}
        self.plan = {"passed": list(self._latest(passed=True)), "seconds": seconds}

    def _latest(self, passed):
        latest = {entry["test"]: entry for entry in self._entries}
        return {t: latest[t] for t in self._tests if t in latest and latest[t]["passed"] == passed}

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node):
        node.workerinput["plan"] = self.plan

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self._record(report)
        elif report.passed and report.when == "call":
            self._calls[report.nodeid] = report  # Its teardown can still fail.
        elif report.when == "teardown" and report.nodeid in self._calls:
            self._record(self._calls.pop(report.nodeid))

    def _record(self, report):
        if _digest(self._root) != self._code:
            pytest.exit("the code changed during the run", pytest.ExitCode.INTERRUPTED)
        entry = {
            "code": self._code,
            "test": report.nodeid,
            "passed": report.passed,
            "seconds": report.duration,
            "printed": report.capstdout,
        }
        self._entries.append(entry)
        (self._root / JOURNAL).parent.mkdir(exist_ok=True)
        with (self._root / JOURNAL).open("a") as journal:
            journal.write(f"\n{json.dumps(entry)}")  # The line before may have been cut short.

    @pytest.hookimpl(trylast=True)
    def pytest_terminal_summary(self, terminalreporter):
        terminalreporter.section(f"the long run on code {self._code}, over all its sittings")
        for line in self._summary():
            terminalreporter.line(line)

    def _summary(self):
        passed, failed = self._latest(passed=True), self._latest(passed=False)
        for test, entry in passed.items():
            if entry["printed"]:
                yield f"{test} ({entry['seconds']:.0f} s)"
                yield from (f"    {line}" for line in entry["printed"].splitlines())
        for test in dict.fromkeys(entry["test"] for entry in self._entries if not entry["passed"]):
            yield f"{'passed only after it had failed' if test in passed else 'failed'}: {test}"
        left = len(self._tests) - len(passed) - len(failed)
        time = timedelta(seconds=round(sum(entry["seconds"] for entry in passed.values())))
        yield (
            f"{len(passed)} of {len(self._tests)} tests passed, in {time} added over the workers; "
            f"{len(failed)} failed, {left} not run"
        )
        yield "INCOMPLETE: `make test-long` runs the rest" if failed or left else "COMPLETE"


def _read(journal):
    entries = []
    for line in journal.read_text().splitlines() if journal.exists() else []:
        with suppress(json.JSONDecodeError):  # Its writer was killed, so the test runs again.
            entries.append(json.loads(line))
    return entries


def _scaled_tests(root):
    """Those of the whole run. This sitting may have been asked for fewer."""
    words = sys.executable, "-m", "pytest", "--collect-only", "-q", "-m", "scaled"
    environment = {**os.environ, "PYTEST_ADDOPTS": ""}
    done = subprocess.run(words, cwd=root, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise pytest.UsageError(f"the tests cannot be listed:\n{done.stdout}{done.stderr}")
    return list(takewhile(bool, done.stdout.splitlines()))


def _digest(root):
    paths = [path for part in _CODE for path in (root / part, *(root / part).rglob("*"))]
    contents = {
        name: hashlib.sha256(path.read_bytes()).hexdigest()
        for path in paths
        if not re.search(r"/\.|__pycache__", name := str(path.relative_to(root))) and path.is_file()
    }
    state = [contents, _versions(), sys.version, os.environ.get("XORUNIFY_PROFILE")]
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()[:12]


@cache
def _versions():
    """Of what the project needs, however indirectly: `make fuzz` installs more beside it."""
    versions, wanted = {}, ["xorunify"]
    while wanted:
        with suppress(metadata.PackageNotFoundError):  # An extra that nothing asked for.
            found = metadata.distribution(wanted.pop())
            if found.name not in versions:
                versions[found.name] = found.version
                wanted += [re.match(r"[\w.-]+", line)[0] for line in found.requires or []]
    return versions
