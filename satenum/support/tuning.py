"""The numbers that choose between searches, each with its reason. Times are in seconds.

None of them can change a result: they decide only which search does the work, and for how long.
"""

# A count or a list has a leading strategy, which does most of the work, and rivals that get trials.

LEARNING_DELAY = 0.04
"""Plain search before clause learning is tried. Most small models are done by then."""

BOUNDS_DELAY = 0.1
BOUNDS_DELAY_PER_LITERAL = 2e-5
"""The same before the model's sums are added up. That is done in Python, so it must be earned."""

SOLVER_DELAY = 2.5
"""Search before the SAT solver is tried. It is slow to load, and seldom wins a short run."""

EARLY_SOLVER_DELAY = 0.15
"""The same for a model with free variables or laws, from which the direct search cannot learn."""

SOLVER_DELAY_PER_LITERAL = 2e-6
"""A further delay, since the time to load a solver grows with the model."""

TRIAL_SHARE = 0.07
"""The length of a trial, as a share of the time so far."""

TRIAL_GROWTH = 4
"""The factor by which the time grows between a rival's trials. All take about a tenth of it."""

SHORTEST_TRIAL = 0.01
"""A shorter trial would measure only noise."""

LONGEST_TRIAL = 2.0
"""A longer one would hold up checkpoints and progress reports."""

LONGEST_WAIT = 60.0
"""Between a rival's trials, since the best strategy can change from one subtree to the next."""

LEARNING_HANDICAP = 1.8
"""Where no object turns up, a strategy that learns gets this factor of time, as it gains later."""

FIRST_PATIENCE = 0.25
"""How far one step may overrun before it is dropped, if it can stall. This doubles each time."""

FEW_THREADS = 8
"""More threads would wait too long for one another while each prepares the model in Python."""

# A challenger shares no work with the leader, so it must count from the start by itself.

CHALLENGER_GROWTH = 2
"""As TRIAL_GROWTH."""

POLARITY_DELAY = 0.25
"""Counting before the other polarity is tried, whose model must first be built."""

POLARITY_SHARE = 0.04
"""As TRIAL_SHARE. It gives the other polarity about 6% of the time."""

CLEAR_LEAD = 3
"""How many times the leader's objects it must find in the same time, to be worth a new start."""

LEAST_EVIDENCE = 20
"""Fewer objects than this say nothing about the size of a tree."""

MANY_A_SECOND = 20_000
"""With so many objects the time goes on them and not on dead ends, so no polarity is better."""

MERGING_DELAY = 0.1
MERGING_DELAY_PER_LITERAL = 1e-5
"""Counting before `dp` has a look at the model, which takes the longer the larger that is."""

FIRST_LOOK = 0.025
"""The longest that this look may take at first."""

BLIND_SHARE = 0.02
"""Of the time so far, for `dp` where nothing says that the leader will need much longer."""

MERGING_SHARE = 0.08
"""Of the time that the leader is expected to need, for `dp`."""

MERGING_LEAD = 10
"""One turn of `dp` is at most so many times as long as the leader has had."""

FIRST_BEAM = 64
"""The states at each step of an estimate. It is tried again with more if they all die out."""

PROBING_DELAY = 2.0
"""Counting before the leader's tree is probed, for a second opinion on its time."""

LIKELY_SPEED_UP = 3
LEAST_FOUND = 100
"""The leader's rate is taken as if it had found so many times its objects, and at least so many."""

# In finding one object no strategy leads, since none can tell how near it is.

FIRST_EFFORT = 0.1
"""The length of each strategy's first turn. An easy case is then settled by the ordered search."""

EFFORT_GROWTH = 1.5
"""From one turn to the next, since an attempt starts afresh and may need any length of time."""

SYMMETRIC_GROWTH = 1.1
"""The same with a prescribed symmetry. Most fail at once, so many short attempts are best."""

LONGEST_ORDERED_TURN = 1.0
"""An ordered search goes on where it stopped, so longer turns would gain nothing."""

FINDERS_SHARE = 8
"""A family's own finder is likely to be best, so it gets so many times the effort of the others."""

TURNS_ALONE = 4
"""Turns before any worker is started, which takes longer than an easy case."""

FIRST_OBJECT_SECONDS = 2
"""For an object from which to optimise. CP-SAT can do without one, but is then much slower."""

# Whether a search applies at all.

MOST_BOUNDS = 20_000
"""Canonical augmentation reads each clause and sum again for every graph that it extends."""

SURVEY_WORK = 3_000_000
"""Nanoseconds of work for a look at a tree of canonical augmentation, if that finds few nodes."""

AUGMENTATION_WORK = 3000
"""If it makes an object in so many nanoseconds, the orderly search is unlikely to be faster."""

LOW_DEGREE = 8
"""Up to this degree a vertex has few enough rows for all of them to be listed at once."""

FEW_INDICES = 4
"""Constraints that each read no more columns make it worth adding a column at a time."""

LARGE_GROUP = 500
LARGE_GROUP_FOR_OWN_SEARCH = 100_000
"""From this order on, the classes with their groups are found faster than the labelled objects."""

LONG_LIST = 10_000_000
"""From a list of more labelled objects, `dp` draws a sample faster than a pass through it."""

BITSET_EDGES = 128
"""With more edges, the search for spanning trees that keeps no bitsets is the faster one."""

# Labelled objects a second, by which the mass check chooses an engine that could finish.

BEST_DFS_RATE = 20_000_000
USUAL_DFS_RATE = 200_000
BEST_SAT_RATE = 200_000
USUAL_SAT_RATE = 10_000
