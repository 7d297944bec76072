import pytest

from satenum import BlockDesigns, Design, InputError


def admits(design, move):
    return Design(design.matrix, move) == Design(design.matrix)


def test_a_cyclic_design_too_large_to_classify():
    shift = [*range(1, 37), 0]
    found = BlockDesigns(37, 4, 1, automorphisms=[shift]).find()
    assert Design(found.matrix).parameters == (37, 111, 12, 4, 1)
    assert admits(found, shift)
    assert found.aut_order % 37 == 0


def test_three_steiner_systems_admit_three_five_cycles(command):
    cycles = "(0 1 2 3 4)(5 6 7 8 9)(10 11 12 13 14)"
    assert command("count block-designs --v 15 --k 3 --lam 1 --automorphisms", cycles)[1] == "3\n"
    report = BlockDesigns(15, 3, 1, automorphisms=[cycles]).compare()
    assert report.agree, report
    assert BlockDesigns(15, 3, 1, automorphisms=[cycles]).stats().aut_orders == {
        5: 1,
        60: 1,
        20160: 1,
    }


def cycle_type(move):
    lengths = []
    for start in move:
        point, length = move[start], 1
        while point != start:
            point, length = move[point], length + 1
        lengths.append(length)
    return sorted(lengths)


def cycle_types(design):
    elements = [tuple(range(len(design.labels)))]
    seen = set(elements)
    for element in elements:
        elements += (new := {tuple(g[i] for i in element) for g in design.generators} - seen)
        seen |= new
    return [cycle_type(dict(enumerate(element))) for element in elements]


@pytest.mark.parametrize(
    ("parameters", "move"),
    [
        ((9, 3, 2), [1, 2, 0, 4, 5, 3, 7, 8, 6]),
        ((9, 3, 2, 2, True), [1, 2, 3, 0, 5, 6, 7, 4, 8]),
        ((7, 3, 3), [1, 0, 3, 2, 4, 5, 6]),
        ((7, 3, 1), [0, 1, 2, 3, 4, 5, 6]),
        ((7, 3, 1), [1, 0, 2, 3, 4, 5, 6]),
        ((8, 4, 2, 3), [1, 2, 3, 4, 5, 6, 0, 7]),
    ],
)
def test_each_class_with_such_an_element_comes_once(parameters, move):
    wanted = cycle_type(dict(enumerate(move)))
    expected = [
        d.matrix.tobytes()
        for d in BlockDesigns(*parameters)
        if wanted in cycle_types(Design(d.matrix))
    ]
    found = list(BlockDesigns(*parameters, automorphisms=[move]))
    assert sorted(Design(d.matrix).canonical().matrix.tobytes() for d in found) == sorted(expected)
    assert all(admits(design, move) for design in found)


def test_labelled_designs_with_a_group():
    assert BlockDesigns(7, 3, 1, automorphisms=["(0,1,2,3,4,5,6)"], labelled=True).count() == 2


@pytest.mark.parametrize("move", ["(0 1)(1 2)", "(0 7)", "0 1", [0, 1], [0] * 7, 3])
def test_what_is_no_permutation(move):
    with pytest.raises(InputError, match=r"no permutation|not disjoint cycles"):
        BlockDesigns(7, 3, 1, automorphisms=[move])


def test_what_cannot_be_had():
    with pytest.raises(InputError, match="too many orbits"):
        BlockDesigns(91, 10, 1, automorphisms=["(0 1 2)"], labelled=True).find()
    with pytest.raises(InputError, match="cannot be estimated"):
        BlockDesigns(7, 3, 1, automorphisms=["(0 1)"]).estimate()
