"""The frozen pickles, and the means to see which names a pickle holds."""

import io
import pickle
import pickletools
import re
from importlib import import_module
from pathlib import Path

FOLDER = Path(__file__).parent
# Each stored file, with its number of samples.
RELEASES = {"bc00880": 14, "75410df": 25, "public-names": 25, "e0d2dd8": 70, "variants": 7}
STORED = {name: pickle.loads((FOLDER / f"{name}.pickle").read_bytes()) for name in RELEASES}
HOMES = {
    release: pickle.loads((FOLDER / f"homes-{release}.pickle").read_bytes())
    for release in ("bc00880", "75410df", "e0d2dd8")
}


class _PublicOnly(pickle.Unpickler):
    def find_class(self, module, name):
        is_standard = module in ("builtins", "__builtin__", "copyreg", "copy_reg", "functools")
        is_package = module in ("xorunify", "xorunify_props")
        assert is_standard or (is_package and name in import_module(module).__all__), (module, name)
        return super().find_class(module, name)


def load_public(data):
    """Loads a pickle, which must name nothing of ours that is not in an `__all__`."""
    return _PublicOnly(io.BytesIO(data)).load()


def private_words(data):
    """The strings in a pickle that name a private attribute, or a module in some other way."""
    texts = [text for _, text, _ in pickletools.genops(data) if isinstance(text, str)]
    return {t for t in texts if re.match(r"_[a-z]|xorunify\.|xorunify_(?!props(?: |$))", t)}


# Release 1.2 stored a solution's own warnings under this key, so the key is part of the format.
REMARKS = {"_remarks"}
