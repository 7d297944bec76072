"""What every family owes on every engine."""

from collections import Counter

import definitions

ENGINES = ["dfs", "sat", "cpsat"]


def assert_conforms(family_type, parameters, engines=ENGINES):
    definition = getattr(definitions, family_type.__name__)(**parameters)
    for labelled in True, False:
        family = family_type(**parameters, labelled=labelled)
        expected = definition.expected(labelled)
        for engine in engines:
            solutions = list(family.solutions(engine))
            listed = sorted((solution.cells, solution.aut_order) for solution in solutions)
            assert listed == sorted(expected.items()), (engine, labelled)
            assert family.count(engine) == len(expected), (engine, labelled)
            for solution in solutions:
                assert definition.vector(definition.read(solution)) == solution.cells
        # A `where` that adds nothing takes away the family's own search, and leaves its encoding.
        encoded = family.where(lambda model, x: None, invariant=True)
        on_model = list(encoded.solutions("dfs"))
        assert sorted((s.cells, s.aut_order) for s in on_model) == sorted(expected.items())
        assert on_model == list(family.solutions("sat"))
        listed = list(family)
        for number in {0, len(listed) // 2, len(listed) - 1} if listed else ():
            assert family.unrank(number) == listed[number]
            assert family.rank(listed[number]) == number
            assert list(family.solutions(start=number)) == listed[number:]
        assert not list(family.solutions(start=len(listed)))
        assert not listed or set(family.sample(5, seed=0)) <= set(listed)
        assert family.count() == len(expected)  # by the formula, if there is one
        if not labelled:
            assert family.stats().aut_orders == Counter(expected.values())
            mass = sum(len(definition.group) // solution.aut_order for solution in solutions)
            assert mass == len(definition.objects)
        assert family.reason is None or not expected
