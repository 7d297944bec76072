"""Progress on stderr: a bar on a terminal, and now and then a line in a file."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from satenum.cli.status import say
from satenum.runs.options import Closing, InCase, Progress

DELAY_SECONDS = 0.5
FIRST_LINE, LONGEST_PAUSE = 1.0, 600.0  # seconds. The pauses in between double.


def _in_words(now: Progress) -> str:
    from tqdm import tqdm

    text = f"{now.objects:,} objects, {tqdm.format_sizeof(now.rate)}/s"
    if isinstance(now, Closing):
        text = f"best {now.value:.7g}, bound {now.bound:.7g}"
    if isinstance(now, InCase):
        text += f", {now.case}"
    if now.seconds_left is not None:
        text += f", about {tqdm.format_interval(min(now.seconds_left, 1e12))} left"
    return text


def _log() -> Callable[[Progress], None]:
    began, due = time.monotonic(), FIRST_LINE

    def update(now: Progress) -> None:
        nonlocal due
        if now.share != 1 and (seconds := time.monotonic() - began) > due:
            due = seconds + min(seconds, LONGEST_PAUSE)
            share = f" about {100 * now.share:.2g}% done," if now.share else ""
            say(f"progress after {seconds:.0f} s:{share} {_in_words(now)}")

    return update


@contextmanager
def progress_shown(as_bar: bool, as_log: bool) -> Iterator[Callable[[Progress], None] | None]:
    """The two say what is wanted if stderr is a terminal, and if it is not."""
    if not sys.stderr.isatty():
        yield _log() if as_log else None
        return
    bars: list[Any] = []

    def update(now: Progress) -> None:
        if now.seconds < DELAY_SECONDS or now.share == 1:
            close()
            return
        from tqdm import tqdm

        text = _in_words(now)
        if not bars:
            layout = "{percentage:3.0f}%|{bar}| {desc}"
            bars.append(
                tqdm(total=1, desc=text, leave=False, bar_format=layout, dynamic_ncols=True)
            )
        bars[0].n = now.share or 0
        bars[0].set_description_str(text)

    def close() -> None:
        while bars:
            bars.pop().close()

    try:
        yield update if as_bar else None
    finally:
        close()
