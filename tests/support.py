"""Paths, sample problems, and ways to run a command, which several test files share."""

import os
import re
import subprocess
import sys
from pathlib import Path

from hypothesis import HealthCheck, settings

from xorunify import parse_problems
from xorunify_props.conform.selection import suite_text

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "docs" / "examples"
STORED = ROOT / "tests" / "stored"  # Files that earlier releases wrote. Never regenerate one.
BIN = Path(sys.executable).parent
LONG = os.environ.get("XORUNIFY_PROFILE") == "long"
# The seconds that any command may take. Only a hang reaches this, however slow or busy the machine.
PATIENCE = 1200

PAPER = parse_problems((EXAMPLES / "paper.xu").read_bytes())
PROTOCOLS = parse_problems((EXAMPLES / "protocols.xu").read_bytes())
SUITE = parse_problems(suite_text())
SUITE_SIZES = {n: int(size) for n, size in re.findall(r"problem (\S+)  # (\d+)", suite_text())}


def count(quick, long):
    """The number for the profile that is running: the usual one, or XORUNIFY_PROFILE=long."""
    return long if LONG else quick


def examples(quick, long):
    """Settings for a seeded property, with its number of examples under each profile."""
    return settings(
        max_examples=count(quick, long),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )


def name(problem):
    return problem.name


def environment(**extra):
    """Our commands come first on the path. A PYTHONPATH goes in front of the inherited one."""
    if extra.get("PYTHONPATH") and os.environ.get("PYTHONPATH"):
        extra["PYTHONPATH"] += os.pathsep + os.environ["PYTHONPATH"]
    path = os.pathsep.join([str(ROOT / "tests" / "bin"), str(BIN), os.environ["PATH"]])
    return {**os.environ, "PATH": path, **extra}


def run(*words, stdin="", cwd=None, **variables):
    """Runs a command as a user would. Whatever happens, our own code shows no traceback."""
    done = subprocess.run(
        list(map(str, words)),
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=environment(**variables),
        timeout=PATIENCE,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def python(code, **variables):
    """What a fresh interpreter prints. It must end well, and without complaint."""
    done = run(sys.executable, "-c", code, **variables)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
