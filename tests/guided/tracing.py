"""Runs the guided search, and keeps its tree for a test to inspect."""

from xorunify import parse_problem
from xorunify.solving.runs import GuidedRun
from xorunify_normalize.limits import Budget


def searched(text, verify=True):
    run = GuidedRun(parse_problem(text), Budget(), record=True)
    run.solve(minimize=True, verify=verify)
    return run
