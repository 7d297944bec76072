"""A table of counts, and the ways to show it."""

from dataclasses import dataclass
from typing import Any

from satenum.families.tables.entries import Entries
from satenum.families.tables.layouts import laid_out
from satenum.families.tables.plot import plot_growth
from satenum.support.errors import InputError


@dataclass(frozen=True)
class Table(Entries):
    """What `tabulate` found. Printed, it is aligned text, and in a notebook a table in HTML.

    It is of the `family` with this name, and with the `fixed` parameters as text. It has an `Entry`
    for each valid choice of the `parameters` that range. `by` names the statistic that splits the
    counts, `checked` says whether the engines were compared, and `notes` what was left out.
    The `seed` is that of the spot checks.
    """

    def text(self, format: str = "text") -> str:
        """The table as "text", "csv", "json", "markdown", "latex", "html" or an OEIS "bfile"."""
        return laid_out(self, format)

    def to_pandas(self) -> Any:
        """A pandas `DataFrame` with a row for each count. An unfinished one is missing.

        The counts are integers of 64 bits if all fit, and otherwise Python's own.
        """
        try:
            import pandas as pd
        except ImportError:
            raise InputError("a frame needs `pip install pandas`") from None
        rows = [(*row, entry.status) for entry in self.entries for row in self._rows(entry)]
        names = *self._keys, "count", "status"
        frame = pd.DataFrame(rows, columns=range(len(names)), dtype=object)
        for place, values in frame.items():
            fit = (
                value is None or (type(value) is int and abs(value) < 1 << 63) for value in values
            )
            frame[place] = values.astype("Int64" if all(fit) else object)
        return frame.set_axis(names, axis=1)

    def plot(self, axes: Any = None) -> Any:
        """A Matplotlib figure of the totals against the first parameter, on a logarithmic scale.

        It is drawn on the given `axes`, or on new ones. A count of 0 leaves a gap in the line.
        """
        return plot_growth(self, axes)

    def __str__(self) -> str:
        return self.text().rstrip("\n")

    def _repr_html_(self) -> str:
        return self.text("html")
