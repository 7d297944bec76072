"""Find, count and list combinatorial objects exactly once each.

The names in `__all__` are the public interface. The modules behind them may change.
"""

import os as _os
from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

if _find_spec("satenum._native") is None:
    raise ImportError(
        f"satenum was imported from its source folder, {__path__[0]}, which has no compiled "
        "extension. Run `pip install -e .` in the checkout, or start Python somewhere else."
    )

__version__ = "0.1.0"

# The stub lists the public names for type checkers. Each is imported when it is first used, which
# keeps the command quick to start.
with open(_os.path.join(_os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as _stub:
    _MODULES = {words[3]: words[1] for words in map(str.split, _stub) if words[:1] == ["from"]}

__all__ = sorted(_MODULES)


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'satenum' has no attribute {name!r}")
    return globals().setdefault(name, getattr(_import_module(_MODULES[name]), name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
