"""Finds the examples in the manual, and runs its shell commands."""

import doctest
import re
import subprocess

import yaml

from tests.support import EXAMPLES, PATIENCE, environment

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)


def blocks(page, language):
    return [text for kind, text in BLOCK.findall(page.read_text("utf-8")) if kind == language]


def shell(command, folder):
    """What a terminal would show. `> ` starts a continuation line."""
    return subprocess.run(
        ["bash", "-c", command.replace("\n> ", "\n")],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        cwd=folder,
        env=environment(),
        timeout=PATIENCE,
    ).stdout


def require_printed(command, shown, folder):
    printed = shell(command, folder)
    agrees = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
    assert agrees, f"$ {command}{printed}"


def job_step(name):
    workflow = yaml.safe_load((EXAMPLES / "github-actions.yml").read_text())
    (step,) = (s for s in workflow["jobs"]["conform"]["steps"] if s.get("name") == name)
    return step["run"]


def conform_step():
    """The step that gates, in a repository that knows of no failure."""
    return f"touch known.xu\n{job_step('conform')}"
