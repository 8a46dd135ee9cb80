"""Limits a search by its number of steps, which is the same on every machine."""

from xorunify import LimitError
from xorunify.solving.algorithms import start
from xorunify_normalize.limits import Budget


class _FewSteps(Budget):
    def tick(self):
        super().tick()
        if self.steps > 200_000:
            raise LimitError("too many steps")


def unify_in_few_steps(problem, verify=True, algorithm="guided"):
    return start(problem, _FewSteps(), algorithm).solve(minimize=True, verify=verify)


def takes_many_steps(problem):
    try:
        unify_in_few_steps(problem, verify=False)
    except LimitError:
        return True
    return False
