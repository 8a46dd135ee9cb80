"""Runs the guided search, and keeps its tree for a test to inspect."""

from xorunify import parse_problem
from xorunify.guided.explanation import branches
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget


def recorded(text, verify=True):
    run = start(parse_problem(text), Budget(), record=True)
    return run, run.solve(minimize=True, verify=verify)


def searched(text, verify=True):
    return recorded(text, verify)[0].search


def splits(search):
    return sum(branches(visit.step) for visit in search.trace)
