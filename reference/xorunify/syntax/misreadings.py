"""The warnings, as the command line asks for them."""

from xorunify.model.misreadings import warnings_in as warnings_in
from xorunify.model.problem import Problem


def warnings_of(problem: Problem) -> list[str]:
    """Without the last of a problem that has no variables, which `cli.common.warned` adds."""
    return list(problem.warnings if problem.variables else problem.warnings[:-1])
