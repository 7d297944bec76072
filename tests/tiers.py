import pytest


def slow(*values, when=True, id=None):
    """A row of `parametrize` for the slow tier."""
    return pytest.param(*values, marks=[pytest.mark.slow] * when, id=id)
