"""Find, narrow and optimise from Python."""

from satenum import BlockDesigns, CrossingFreeTrees

shift = [(point + 1) % 37 for point in range(37)]
cyclic = BlockDesigns(v=37, k=4, lam=1, automorphisms=[shift]).find()
print("a cyclic 2-(37,4,1) design begins", cyclic.blocks[:3])

trees = CrossingFreeTrees([(0, 0), (7, 1), (4, 6), (1, 5), (3, 2), (9, 7)], max_degree=3)
with_a_bridge = trees.where(lambda model, x: model.clause([x[0, 5], x[3, 1]]))
print(with_a_bridge.count(), "of", trees.count(), "trees have the edge 0-5 or 1-3")

best = with_a_bridge.minimize("length")
print(f"the shortest is {best.solution}, of length {best.value:.3f}; proven: {best.proven}")
