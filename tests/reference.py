"""Writes docs/reference.md from the docstrings: python tests/reference.py"""

import ast
import dataclasses
import inspect
import itertools
import re
import textwrap
from functools import cached_property
from pathlib import Path

import satenum
from satenum import Family, methods
from satenum.checks.certificates.format import Verdict
from satenum.checks.comparison import Difference, EngineRun, MassCheck, SpotCheck
from satenum.checks.self_check import SelfCheck
from satenum.encodings.block_designs import Blocks
from satenum.encodings.incidence_systems import Incidence
from satenum.encodings.lattices import Lattice
from satenum.encodings.semilattices import SemilatticeStatistics
from satenum.encodings.shared.meets import MeetTable
from satenum.encodings.shared.plane import Drawing
from satenum.encodings.shared.relation_family import RelationMatrix
from satenum.encodings.shared.relation_statistics import RelationStatistics
from satenum.encodings.shared.triangulation import (
    PlaneTriangulation,
    SimplexTriangulation,
    Triangulation,
)
from satenum.families.optimise import Optimum
from satenum.families.tables.entries import Entry
from satenum.groups.base import Symmetry
from satenum.model.edge_literals import EdgeLiterals
from satenum.model.laws import terms
from satenum.model.space import Space
from satenum.model.subset_literals import SubsetLiterals
from satenum.objects import solution
from satenum.runs.estimate import Estimate
from satenum.runs.options import KEYWORDS, Progress
from satenum.support.parameters import parameters

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"
# These were released, and so keep working, but were never meant to be public.
UNLISTED = {
    "saved_tables",
    "offer_tables",
    "tally",
    "cause",
    "sooner",
    "elapsed",
    "in_force",
    "enforced",
    "expire",
    "about_cells",
}

INTRODUCTION = """# Reference

Every public name, from its docstring. [Python](python.md) says how they fit together.
The examples begin with:

```pycon
>>> from satenum import *
```

The verbs of a family take these options, as far as their signatures show them:
"""


def public(names):
    return [getattr(satenum, name) for name in names.split()]


def is_family(value):
    return isinstance(value, type) and issubclass(value, Family)


EXPORTED = [getattr(satenum, name) for name in satenum.__all__ if name != "methods"]
SECTIONS = {
    "Families": [Family, *(v for v in EXPORTED if is_family(v) and v is not Family)],
    "Errors": public("InputError Incomplete"),
    "Solutions": [
        *(solution.Solution, solution.Matrix, solution.NumberArray, solution.Structure),
        *(solution.SetSystem, solution.Code, solution.EdgeSet, Incidence, Blocks, RelationMatrix),
        *(MeetTable, Lattice, Drawing, Triangulation, PlaneTriangulation, SimplexTriangulation),
    ],
    "Results of the verbs": [
        *(satenum.Statistics, RelationStatistics, SemilatticeStatistics, satenum.Comparison),
        *(
            EngineRun,
            MassCheck,
            SpotCheck,
            Difference,
            Estimate,
            Optimum,
            SelfCheck,
            Verdict,
            Progress,
        ),
    ],
    "Tables and records": [satenum.merge, satenum.tabulate, satenum.Table, Entry],
    "Models": [*public("Model all_different element"), SubsetLiterals, EdgeLiterals, Space],
    "Laws": [
        *(terms.Elements, terms.Term, terms.Proposition, terms.Operation, terms.Predicate),
        *(terms.Count, *public("exists forall how_many")),
    ],
    "Groups": [
        *public("Relabelling TriangularRelabelling RowsAndColumns Axes Generators"),
        Symmetry,
    ],
    "Single objects": public("Design Relation RootedDag Semilattice Isomorphism"),
    "Files": public("read_design read_graph read_points read_relation read_table dedupe"),
    "`satenum.methods`": [getattr(methods, name) for name in [*sorted(methods.__all__), "Limits"]],
}
LISTED = [value for values in SECTIONS.values() for value in values]


def signature(function):
    """Without the annotations, which would hide the names."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name not in ("self", "cls") and not parameter.name.startswith("_"):
            found.append(parameter.replace(annotation=parameter.empty))
    return re.sub(r"<class '[\w.]*?(\w+)'>", r"\1", str(inspect.Signature(found)))


def text(docstring):
    """Examples are fenced, and the lines that explain parameters are left to the caller."""
    paragraphs = []
    for paragraph in re.sub(r"(?m)^\w+: .*\n?", "", docstring or "").strip().split("\n\n"):
        is_example = paragraph.startswith(">>>")
        paragraphs.append(
            f"```pycon\n{paragraph}\n```" if is_example else " ".join(paragraph.split())
        )
    return "\n\n".join(paragraphs)


def attribute_docstrings(cls):
    """The strings that follow assignments in a class, which Python itself does not keep."""
    body = ast.parse(textwrap.dedent(inspect.getsource(cls))).body[0].body
    for statement, after in itertools.pairwise(body):
        if isinstance(statement, ast.AnnAssign) and isinstance(after, ast.Expr):
            yield statement.target.id, inspect.cleandoc(after.value.value)


def members(cls):
    """The title and docstring of each member that no other class on the page has brought."""
    if is_family(cls) and cls is not Family:
        known = set(dir(Family))
    else:
        known = {name for base in cls.__mro__[1:] if base in LISTED for name in dir(base)}
    for base in cls.__mro__:
        if not re.match(r"satenum\.(?!_native)", base.__module__) or issubclass(base, Exception):
            continue
        described = dict(attribute_docstrings(base))
        for name, member in (dict.fromkeys(described) | vars(base)).items():
            if name in known or name in UNLISTED or name.startswith("_"):
                continue
            known.add(name)
            if name in described:
                yield name, described[name]
            elif isinstance(member, property | cached_property) or inspect.isgetsetdescriptor(
                member
            ):
                yield name, inspect.getdoc(getattr(cls, name))
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                yield name + signature(getattr(cls, name)), inspect.getdoc(getattr(cls, name))


def entry(value):
    is_called = (value in EXPORTED or value.__name__ in methods.__all__) and value not in (
        *(Family, satenum.Model, satenum.InputError, satenum.Solution),
        *(satenum.Statistics, satenum.Comparison, satenum.Isomorphism, satenum.Table),
    )
    yield f"### {value.__name__}"
    if is_called:
        yield f"`{value.__name__}{signature(value)}`"
    yield text(inspect.cleandoc(value.__doc__ or ""))
    if not isinstance(value, type):
        return
    if is_family(value):
        yield "\n".join(f"- `{p.name}`: {p.help}" for p in parameters(value))
    elif not is_called and (dataclasses.is_dataclass(value) or issubclass(value, tuple)):
        names = getattr(value, "_fields", None) or [f.name for f in dataclasses.fields(value)]
        yield "Attributes: " + ", ".join(f"`{n}`" for n in names if not n.startswith("_")) + "."
    if (base := next((b for b in value.__mro__[1:] if b in LISTED), Family)) is not Family:
        yield f"It has all that [{base.__name__}](#{base.__name__.lower()}) has."
    for title, docstring in members(value):
        yield f"**`{value.__name__}.{title}`**\\\n{text(docstring)}"


def reference():
    options = "\n".join(f"- `{name}`: {meaning}" for name, (_, meaning) in KEYWORDS.items())
    parts = [INTRODUCTION + "\n" + options]
    for title, values in SECTIONS.items():
        parts += f"## {title}", *(part for value in values for part in entry(value))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
