"""Families for tests, made from a plain function."""

from satenum import Family


def family_of(encode, invariant=False, **options):
    members = {"encode": lambda _, model: encode(model), "invariant": invariant}
    return type("Given", (Family,), members)(**options)


def listed(family, engine="auto", **options):
    return sorted(solution.cells for solution in family.solutions(engine, **options))
