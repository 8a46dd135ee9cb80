"""Each public class and function, pickled by whichever release is on the path.

Such a pickle is only a module and a name. Run as a script by each release, this wrote the file
`homes-COMMIT.pickle`. Never regenerate one.
"""

import pickle
import sys
from types import FunctionType

import xorunify
import xorunify_props


def samples():
    public = {n: getattr(p, n) for p in (xorunify, xorunify_props) for n in p.__all__}
    return {name: value for name, value in public.items() if isinstance(value, type | FunctionType)}


if __name__ == "__main__":
    with open(sys.argv[1], "xb") as file:
        pickle.dump({name: pickle.dumps(value) for name, value in samples().items()}, file)
