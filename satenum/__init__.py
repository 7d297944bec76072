"""Find, count and list combinatorial objects exactly once each.

The names in `__all__` are the public interface. The modules behind them may change.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

from satenum.support.catalogue import FAMILIES as _FAMILIES
from satenum.support.catalogue import class_name as _class_name
from satenum.support.process import without_garbage_collection as _without_garbage_collection

if _find_spec("satenum._native") is None:
    raise ImportError(
        f"satenum was imported from its source folder, {__path__[0]}, which has no compiled "
        "extension. Run `pip install -e .` in the checkout, or start Python somewhere else."
    )

__version__ = "0.3.0"

# Each public name is imported when it is first used, which keeps the command quick to start.
# __init__.pyi repeats the names for type checkers.
_MODULES = {_class_name(name): "encodings." + name.replace("-", "_") for name in _FAMILIES} | {
    "Incomplete": "support.errors",
    "InputError": "support.errors",
    "Family": "families.family",
    "Model": "model.model",
    "all_different": "model.expressions.functions",
    "element": "model.expressions.functions",
    "exists": "model.laws.terms",
    "forall": "model.laws.terms",
    "how_many": "model.laws.terms",
    "dedupe": "formats.catalogues",
    "read_table": "formats.readers.cayley",
    "read_design": "formats.readers.designs",
    "read_graph": "formats.readers.graphs",
    "read_relation": "formats.readers.graphs",
    "read_points": "formats.readers.points",
    "merge": "runs.saving.records",
    "tabulate": "families.tables.tabulate",
    "Table": "families.tables.table",
    "Comparison": "checks.comparison",
    "Solution": "objects.solution",
    "Statistics": "groups.statistics",
    "Design": "objects.design",
    "Isomorphism": "objects.isomorphism",
    "Relation": "objects.relation",
    "RootedDag": "objects.rooted_dag",
    "Semilattice": "objects.semilattice",
    "Axes": "groups.axes",
    "Generators": "groups.generators",
    "RowsAndColumns": "groups.matrix",
    "Relabelling": "groups.relabelling",
    "TriangularRelabelling": "groups.relabelling",
}

__all__ = sorted([*_MODULES, "methods"])


def __getattr__(name: str) -> object:
    if name == "methods":
        return _import_module(f"satenum.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'satenum' has no attribute {name!r}")
    with _without_garbage_collection():
        _import_module("numpy")  # first, for the reason given in __main__.py
        module = _import_module(f"satenum.{_MODULES[name]}")
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
