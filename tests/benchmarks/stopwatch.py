"""A script that times solves for `commits.py`, with whichever xorunify is on its path.

It uses only the public API, so that it runs on old commits too. Each line of input is a JSON list:
a problem, whether to verify, and for how many seconds to repeat the solve. Each reply is the mean
processor time of a solve, and the number of unifiers.
"""

import json
import sys
import time
from functools import cache

from xorunify import parse_problem, unify

_parsed = cache(parse_problem)


def _turn(text, verify, seconds):
    problem = _parsed(text)
    calls, spent, start = 0, 0, time.process_time()
    while not calls or spent < seconds:
        size = len(unify(problem, verify=verify))
        calls, spent = calls + 1, time.process_time() - start
    return spent / calls, size


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(_turn(*json.loads(line))), flush=True)
