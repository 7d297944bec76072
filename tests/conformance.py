"""What every family owes on every engine."""

import definitions

from satenum import BlockDesigns, CrossingFreeTrees, Triangulations

ENGINES = ["dfs", "sat", "cpsat"]

DEFINITIONS = {
    BlockDesigns: definitions.Designs,
    CrossingFreeTrees: definitions.Trees,
    Triangulations: definitions.Triangulations,
}


def assert_conforms(family_type, parameters, engines=ENGINES):
    definition = DEFINITIONS[family_type](**parameters)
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
        if not labelled:
            mass = sum(len(definition.group) // solution.aut_order for solution in solutions)
            assert mass == len(definition.objects)
        assert family.reason is None or not expected
