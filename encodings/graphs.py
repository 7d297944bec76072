"""Simple graphs, and classes of them."""

import dataclasses
import os
import re
from functools import cached_property
from itertools import chain
from typing import Annotated, Any

from satenum.encodings.shared.free_family import FreeFamily
from satenum.groups.relabelling import Relabelling
from satenum.model.graph_rules import PATTERNS, GraphRules, checked_rules, impossibility
from satenum.model.model import Model
from satenum.support.parameters import parameters, whole_number


class _FromText(tuple[Any, ...]):
    """The graphs of one flag."""


def _read_patterns(text: str, **options: Any) -> _FromText:
    if re.fullmatch("[?-~]+", text) and not os.path.isfile(text):
        return _FromText([text])
    from satenum.formats.readers.graphs import every_graph_from

    return _FromText(every_graph_from(text, **options))


def _checked_patterns(name: str, given: Any) -> tuple[str, ...]:
    if isinstance(given, list) and all(isinstance(item, _FromText) for item in given):
        given = list(chain.from_iterable(given))
    codes: tuple[str, ...] = PATTERNS.check(name, given)
    return codes


FILES = dataclasses.replace(
    PATTERNS, check=_checked_patterns, read=_read_patterns, reads_files=True
)


@dataclasses.dataclass(frozen=True, repr=False)
class Graphs(GraphRules, FreeFamily):
    """Simple graphs: symmetric relations without loops."""

    forbid: Annotated[Any, FILES] = dataclasses.field(default=(), kw_only=True)
    forbid_induced: Annotated[Any, FILES] = dataclasses.field(default=(), kw_only=True)

    _axioms = ("symmetric", "loopless")
    _per_pair = 1

    def validate(self) -> None:
        Relabelling(whole_number("n", self.n, 0), self.n)  # which may be large until a run starts
        checked_rules(self._rules)

    def encode(self, model: Model) -> None:
        model.undirected(edges := self._arcs(model))
        if self._rules:
            model.require_graph(edges, **self._rules)

    @property
    def reason(self) -> str | None:
        return impossibility(checked_rules(self._rules), self.n) if self._rules else None

    @cached_property
    def _rules(self) -> dict[str, Any]:
        """Those that are given. A subclass's field of another type is only a namesake."""
        own = {parameter.name: parameter.kind for parameter in parameters(type(self))}
        return {
            name: value
            for name, kind, _, default, _ in parameters(Graphs)
            if name in GraphRules.__annotations__ and own[name] is kind
            if (value := getattr(self, name)) != default
        }

    @property
    def _by_axioms_alone(self) -> bool:
        return not self._rules

    @staticmethod
    def _orbits_within(length: int) -> int:
        return length // 2

    def __repr__(self) -> str:
        """Of the many rules, it shows only those that were given."""
        names = (field.name for field in dataclasses.fields(self))
        given = (n for n in names if n in self._rules or n not in GraphRules.__annotations__)
        values = ", ".join(f"{name}={getattr(self, name)!r}" for name in given)
        return f"{type(self).__qualname__}({values})"
