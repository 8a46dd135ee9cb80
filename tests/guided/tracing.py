"""Runs the guided search, and keeps its tree for a test to inspect."""

from xorunify import parse_problem
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget


def searched(text, verify=True):
    run = start(parse_problem(text), Budget(), record=True)
    run.solve(minimize=True, verify=verify)
    return run.search
