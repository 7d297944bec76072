"""Random models over the whole language, on every strategy, against brute force.

For a long run: PYTHONPATH=tests python tests/model/test_random_language.py FIRST_SEED END_SEED
"""

import math
import random
import sys
from collections import Counter
from contextlib import closing, suppress
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np
import pytest
import random_constraints as kinds
from plans import results_of
from random_shapes import SHAPES, image
from tiers import slow
from user_families import family_of

from satenum.engines.augmentation.strategy import CanonicalAugmentation, augmentations
from satenum.engines.pieces import Part, Quota
from satenum.families.definition import problem_of
from satenum.runs.options import Options
from satenum.runs.planner import make_plan
from satenum.support import tuning
from satenum.support.deadline import Deadline
from satenum.support.errors import InputError, NotInvariant, TooLarge

MOST_INSTANCES = 30  # of one constraint, with its images
REFUSALS_OF_DP = "only clauses, sums and gates", "needs a proof", "free variables", "rigid"
AT_ONCE = dict.fromkeys([name for name in vars(tuning) if "DELAY" in name], 0)


@dataclass
class Instance:
    """A constraint on some entries of an image of the object."""

    template: kinds.Template
    places: list
    element: tuple

    def entries(self, entries):
        moved = image(entries, self.element)
        return [moved[place] for place in self.places]


class RandomModel:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.shape = shape = rng.choice(SHAPES)(rng)
        self.labelled, self.rigid = rng.random() < 0.2, shape.can_be_rigid and rng.random() < 0.05
        self.rows = shape.objects()
        self.identity = range(shape.size), None
        self.is_closed = True  # whether every constraint is stated with all its images
        self.fits = np.ones(len(self.rows), dtype=bool)
        self.instances = []
        for template in self._of_the_whole():
            self._add([Instance(template, range(shape.size), self.identity)], force=True)
        for _ in range(rng.choice([0, 1, 1, 2, 2, 3]) if shape.size else 0):
            any(self._add(self._with_images()) for _ in range(4))
        if self.rigid:
            self.fits &= self._stabilisers() == 1
        self.forms = self._forms(self.rows)
        self.vouches = self.is_closed and rng.random() < 0.3
        self.breaks_symmetry = self.vouches and shape.is_ordered and shape.size > 0
        if self.breaks_symmetry:
            self._add([self._symmetry_breaking()], force=True, counts=False)

    def _of_the_whole(self):
        rng, shape, n = self.rng, self.shape, math.isqrt(self.shape.size)
        if shape.vertices:
            rules = range(rng.choice([0, 1, 1, 2, 3]))
            yield from (kinds.graph_rule(rng, shape.vertices, of_cells=True) for _ in rules)
        if shape.name == "acyclic":
            yield kinds.acyclic(n)
        if shape.name == "laws":
            yield from (kinds.law(rng, n) for _ in range(rng.randint(0, 2)))

    def _with_images(self):
        rng, shape = self.rng, self.shape
        template = rng.choice(kinds.TEMPLATES)(rng, shape)
        pool = rng.sample(range(shape.size), min(rng.randint(1, 6), shape.size))
        places = [pool[slot % len(pool)] for slot in range(template.slots)]
        distinct = {(*(e[0][p] for p in places), e[1]): e for e in shape.elements()}
        return [Instance(template, places, element) for element in distinct.values()]

    def _add(self, instances, force=False, counts=True):
        """One that leaves no object is mostly dropped, and now and then some images are."""
        whole = len(instances)
        if not force and self.rng.random() < 0.1:
            instances = instances[: self.rng.choice([1, whole - 1])]
        if len(instances) > MOST_INSTANCES:
            return False
        fits, columns = self.fits.copy(), list(self.rows.T)
        for instance in instances:
            fits &= instance.template.holds(instance.entries(columns))
        if not (force or fits.any() or self.rng.random() < 0.1):
            return False
        self.instances += instances
        self.is_closed &= len(instances) == whole
        self.fits = fits if counts else self.fits
        return True

    def _symmetry_breaking(self):
        """A condition that the listed vector of each class meets, and its images need not."""
        element, shape = self.rng.choice(self.group), self.shape
        sign = 1 if shape.is_boolean else -1

        def is_ahead(x):
            gaps = [sign * (a - b) for a, b in zip(x, image(x, element), strict=True)]
            return (gaps[0] > 0) | ((gaps[0] == 0) & (gaps[min(1, len(x) - 1)] >= 0))

        template = kinds.Template(
            "breaking", shape.size, lambda m, x: m.require(is_ahead(x)), is_ahead
        )
        return Instance(template, range(shape.size), self.identity)

    @property
    def group(self):
        if self.labelled:
            return [(order, None) for order in self.shape.labelled_orders or [self.identity[0]]]
        return list(self.shape.elements())

    def _keys_of_images(self, rows, elements):
        if not self.shape.size:
            return np.zeros((len(elements), len(rows)), dtype=int)
        return np.array([self.shape.keys(np.stack(image(rows.T, e), axis=1)) for e in elements])

    def _forms(self, rows):
        return self._keys_of_images(rows, self.group).min(axis=0)

    def _stabilisers(self):
        keys = self._keys_of_images(self.rows, list(self.shape.elements()))
        return (keys == self.shape.keys(self.rows)).sum(axis=0)

    def encode(self, model):
        entries = self.shape.declare(model, self.rigid)
        for instance in self.instances:
            instance.template.state(model, instance.entries(entries))

    @property
    def is_invariant(self):
        return not set(self.forms[self.fits].tolist()) & set(self.forms[~self.fits].tolist())

    def __str__(self):
        names = Counter(instance.template.name for instance in self.instances)
        flags = [f for f in ("labelled", "rigid", "vouches", "is_closed") if getattr(self, f)]
        return f"{self.shape.name} {flags} {dict(names)}"


class Trial:
    """`ran` counts the strategies that were held against brute force."""

    def __init__(self, seed, ran):
        self.model = model = RandomModel(seed)
        self.family = family_of(model.encode, invariant=model.vouches, labelled=model.labelled)
        self.expected = sorted(set(model.forms[model.fits].tolist()))
        self.ran = ran

    def run(self):
        model, rng = self.model, self.model.rng
        try:
            count = self.family.count()
        except NotInvariant:
            # A model that is stated with all its images must need no promise.
            assert not model.is_closed
            self.ran["refused"] += 1
            return
        assert count == len(self.expected)
        assert model.is_invariant or problem_of(self.family).constraints(Deadline()).checks
        if not model.is_invariant:  # Its checks can be refused in any later run.
            return
        self.problem = problem_of(self.family).with_checked_group(Deadline())
        self.each_strategy()
        self.each_augmentation()
        self.merging()
        more = self.parts, self.with_all_trials, self.finding, self.other_verbs, self.prescribed
        rng.choice(more)()

    def strategies(self, goal, engine="auto"):
        plan = make_plan(self.problem, goal, Options(engine=engine), Deadline())
        return *plan.strategies, *plan.challengers

    def hold(self, name, batches, is_canonical=True):
        model = self.model
        rows = np.concatenate([model.rows[:0], *map(model.shape.read, batches)])
        assert sorted(model._forms(rows).tolist()) == self.expected, name
        if is_canonical and model.shape.is_ordered:
            assert sorted(model.shape.keys(rows).tolist()) == self.expected, name
        self.ran[name] += 1

    def each_strategy(self):
        """Those of the plan with their rivals, which `auto` may reach only after a trial."""
        strategies = [*self.strategies("list"), *self.strategies("list", "cpsat")]
        counting = self.strategies("count")
        if any(strategy.problem.complemented for strategy in counting) or isinstance(
            counting[0], CanonicalAugmentation
        ):
            strategies += [
                strategy.on(strategy.problem.but(complemented=True, methods=()))
                for strategy in strategies[:-1]
            ]
        for strategy in strategies:
            flip = int(strategy.problem.complemented)
            with suppress(TooLarge):  # No bound is implied, or a law cannot be complemented.
                if not flip or may_be_complemented(strategy.problem):
                    batches = [batch ^ flip for batch in results_of(strategy, "list")]
                    self.hold(
                        strategy.name + ", zeros first" * flip, batches, is_canonical=not flip
                    )

    def each_augmentation(self):
        problem = self.problem
        if problem.layout.size < 4 or not problem.is_proved_invariant(Deadline(), False):
            return
        for augmentation in augmentations(problem, Deadline()):
            strategy = CanonicalAugmentation(problem, augmentation)
            assert sum(results_of(strategy, "count")) == len(self.expected), augmentation.stage
            if not problem.labelled:
                name = "canonical augmentation, " + augmentation.stage.rstrip("0123456789:")
                self.hold(name, list(results_of(strategy, "list")), is_canonical=False)

    def merging(self):
        """It may refuse a model, but only for a reason that the manual gives."""
        model = self.model
        try:
            assert self.family.count("dp") == len(self.expected)
            self.ran["dp, labelled" if model.labelled else "dp"] += 1
            if not model.labelled and not model.shape.labelled_orders and not model.breaks_symmetry:
                labelled = family_of(model.encode, labelled=True)
                assert labelled.count("dp") == labelled.count() == model.fits.sum()
        except InputError as refusal:
            if not any(reason in str(refusal) for reason in REFUSALS_OF_DP):
                raise
            self.ran[f"refused: {refusal}"] += 1

    def parts(self):
        n, engine = self.model.rng.randint(2, 4), self.model.rng.choice(["auto", "dfs", "sat"])
        parts = [self.family.batches(engine, part=(i, n)) for i in range(n)]
        self.hold("parts", [batch for part in parts for batch in part])
        assert sum(self.family.count(engine, part=(i, n)) for i in range(n)) == len(self.expected)

    def with_all_trials(self):
        """The rivals get their turns at once, and each turn is as short as it can be."""
        with patch.multiple(tuning, **AT_ONCE, SHORTEST_TRIAL=1e-5):
            assert self.family.count() == len(self.expected)
            self.hold("auto with trials", list(self.family.batches()))

    def finding(self):
        for strategy in self.strategies("find"):
            with suppress(TooLarge), closing(strategy.runner("list")) as runner:
                pieces, batch = runner.pieces(Part(), Deadline()), ()
                for _ in range(3 if strategy.uses_chance else 10**6):
                    if not pieces or (batch is not None and len(batch)):
                        break
                    batch, rest = runner.run(pieces.pop(), Quota(0.05, 1, True), Deadline())
                    pieces += rest
                if batch is not None and len(batch):
                    rows = self.model.shape.read(batch[:1] ^ int(strategy.problem.complemented))
                    assert self.model._forms(rows)[0] in self.expected, strategy.name
                else:
                    assert pieces or not self.expected, strategy.name
                self.ran[f"find by {strategy.name}"] += 1
        assert (self.family.find() is None) == (not self.expected)

    def prescribed(self):
        model, p = self.model, self.model.rng.choice([2, 2, 3])
        if model.labelled or model.breaks_symmetry or not model.shape.can_be_rigid:
            return
        admits = model.fits & (model._stabilisers() % p == 0)
        self.expected = sorted(set(model.forms[admits].tolist()))
        family = self.family.with_automorphism_of_order(p)
        self.hold("prescribed", list(family.batches(model.rng.choice(["auto", "sat", "cpsat"]))))

    def other_verbs(self):
        model, family = self.model, self.family
        self.hold("any labelling", list(family.batches(canonical=False)), is_canonical=False)
        if not model.labelled and not model.shape.labelled_orders:
            assert family.stats().labelled == model.fits.sum()
        if model.shape.is_boolean and not model.shape.renamings and model.shape.size:
            best = family.maximize(np.ones(problem_of(family).layout.size, dtype=int))
            scale = 2 if model.shape.name.startswith("graph") else 1
            sizes = (scale * model.rows[model.fits].sum(axis=1)).tolist()
            assert (best and best.value) == max(sizes, default=None)
            self.ran["maximize"] += 1


def may_be_complemented(problem):
    """As the portfolio asks before a challenger has its first trial."""
    return problem.layout.symmetry._takes_complements and not problem.obstacle_to_zeros_first(
        Deadline()
    )


def faults(seeds, ran):
    for seed in seeds:
        trial = None
        try:
            (trial := Trial(seed, ran)).run()
        except Exception as error:
            yield f"seed {seed}: {trial and trial.model}: {error!r:.300}"


@pytest.mark.parametrize("first", [slow(n, when=n >= 100) for n in range(0, 5000, 50)])
def test_every_way_agrees_with_brute_force(first):
    assert list(faults(range(first, first + 50), ran := Counter())) == []
    assert {"dfs", "dfs with learning", "sat", "cpsat", "parts", "dp", "dp, labelled"} <= set(ran)


if __name__ == "__main__":
    ran, found = Counter(), 0
    for found, fault in enumerate(faults(range(*map(int, sys.argv[1:])), ran), 1):
        print(f"{found}. {fault}", flush=True)
    print(*(f"{count:7} {name}" for name, count in sorted(ran.items())), sep="\n")
    sys.exit(bool(found))
