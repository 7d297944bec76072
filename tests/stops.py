"""Stopping a run again and again. With the fixture `ticking_clock`, that needs no real time."""

from satenum import Incomplete


def resumed(verb, *arguments, **options):
    """The result under ever longer time limits, and the number of objects at each stop."""
    stopped_at = []
    while True:
        limit = 0.005 * 1.3 ** len(stopped_at)
        try:
            return verb(*arguments, time_limit=limit, **options), stopped_at
        except Incomplete as stop:
            stopped_at.append(stop.partial)
