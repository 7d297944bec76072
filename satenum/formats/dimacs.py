"""Clauses in the DIMACS format."""

from collections.abc import Iterable, Iterator

from satenum.support.arrays import Ints


def dimacs_lines(variables: int, blocks: list[Ints], comments: Iterable[str] = ()) -> Iterator[str]:
    yield f"p cnf {variables} {sum(map(len, blocks))}\n"
    yield from (f"c {comment}\n" for comment in comments)
    for block in blocks:
        template = "%d " * block.shape[1] + "0\n"
        yield "".join(template % tuple(clause) for clause in block.tolist())
