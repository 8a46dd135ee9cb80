"""The smallest correct client of xorunify-conform. Put your own solver in the place of `unify`."""

import json
import sys

from xorunify import unify

for line in sys.stdin:
    request = json.loads(line)
    unifiers = [{str(x): str(term) for x, term in u.items()} for u in unify(request["text"])]
    print(json.dumps({"id": request["id"], "unifiers": unifiers}), flush=True)
