"""From loose segments and a mark in each hole to the rings of a region."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from satenum.objects.geometry.coordinates import Point
from satenum.objects.geometry.point_set import PointSet
from satenum.objects.geometry.region import Region
from satenum.support.errors import InputError

Ring = tuple[int, ...]
Face = tuple[int, int, int]


def enclosed_region(
    plane: PointSet, segments: Sequence[Sequence[int]], marks: Sequence[Point]
) -> tuple[Ring | None, tuple[Ring, ...], tuple[Ring, ...]]:
    """The boundary, the holes, and the other segments.

    In one triangulation that has the segments, the outside and each hole spread until they meet
    one. If the outside would so swallow a point, there is no boundary but the convex hull.
    """
    region = Region(plane, None, (), segments)
    faces = [
        (a, b, c) if plane.turns[a, b, c] > 0 else (a, c, b)
        for a, b, c in region.faces(region.largest())
    ]
    left_of = {side: face for face in faces for side in _sides(face)}
    walls = {
        side
        for a, b in segments
        for way in (plane.along(a, b), plane.along(b, a))
        for side in pairwise(way)
    }

    def spread(seeds: Iterable[Face]) -> set[Face]:
        reached = set(waiting := list(seeds))
        for face in waiting:
            beyond = {left_of.get((b, a), face) for a, b in _sides(face) if (a, b) not in walls}
            waiting += beyond - reached
            reached |= beyond
        return reached

    outside = spread(
        face for (a, b), face in left_of.items() if (b, a) not in left_of and (a, b) not in walls
    )
    seeds = (next((f for f in faces if _holds(plane, f, mark)), None) for mark in marks)
    holes = {frozenset(spread([seed])) for seed in seeds if seed and seed not in outside}
    kept = set(faces).difference(outside, *holes)
    closed = {point for face in kept for point in face} >= {
        point for face in outside for point in face
    }
    if not closed:
        kept |= outside
    boundary = _ring(set(faces) - outside, "the region") if closed and faces else None
    rings = sorted(_ring(hole, "a hole") for hole in holes)
    inner = sorted(
        (a, b) for a, b in walls if a < b and {left_of.get((a, b)), left_of.get((b, a))} <= kept
    )
    return boundary, tuple(rings), tuple(inner)


def _sides(face: Face) -> list[tuple[int, int]]:
    return list(pairwise([*face, face[0]]))


def _holds(plane: PointSet, face: Face, mark: Point) -> bool:
    sides = ((plane.points[a], plane.points[b]) for a, b in _sides(face))
    return all(
        (bx - ax) * (mark[1] - ay) >= (by - ay) * (mark[0] - ax) for (ax, ay), (bx, by) in sides
    )


def _ring(faces: Iterable[Face], name: str) -> Ring:
    sides = {side for face in faces for side in _sides(face)}
    onward: dict[int, list[int]] = defaultdict(list)
    for a, b in sides:
        onward[a] += [] if (b, a) in sides else [b]
    ring = [min(point for point, ends in onward.items() if ends)]
    while len(onward[ring[-1]]) == 1:
        ring.append(onward[ring[-1]].pop())
    if any(onward.values()):
        raise InputError(f"{name} is not bounded by one simple ring of segments")
    return tuple(ring[:-1])
