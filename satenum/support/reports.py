"""Tables for people to read."""

from collections.abc import Sequence


class Report:
    """In Jupyter it is shown as it prints."""

    def _repr_html_(self) -> str:
        import html

        return f"<pre>{html.escape(str(self))}</pre>"


def columns(rows: Sequence[Sequence[object]], alignment: str = "") -> str:
    """`alignment` has < or > for each column. By default only the first is on the left."""
    texts = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    sides = alignment or "<".ljust(len(widths), ">")
    return "\n".join("  ".join(map("{:{}{}}".format, row, sides, widths)) for row in texts)
