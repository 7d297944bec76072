"""Packages that some platforms lack. Where one is missing, the tests that use it are skipped."""

import re
from importlib.util import find_spec

import pytest

EXTRAS = {"dask": "distributed", "draw": "matplotlib", "ganak": "pyganak", "proofs": "dratify"}


def needs(module):
    return pytest.mark.skipif(not find_spec(module), reason=f"{module} is not installed")


def skip_if_it_asks_for_a_missing_extra(message):
    """For an error of satenum's. If the extra is there after all, the test goes on to fail."""
    for extra in re.findall(r"satenum\[(\w+)\]", message):
        pytest.importorskip(EXTRAS[extra])


class _OnFirstUse:
    def __init__(self, module):
        self._module = module

    def __getattr__(self, name):
        if name.startswith(("_", "pytest")):  # pytest looks at every global of a test file
            raise AttributeError(name)
        return getattr(pytest.importorskip(self._module), name)


pynauty = _OnFirstUse("pynauty")
