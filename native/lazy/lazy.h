/* Constraints that have too many clauses to be written down, such as planarity.
 *
 * Each is a test of a partial assignment. It fails only if no completion can comply, and then gives
 * a clause that all objects satisfy and the assignment does not. On a whole assignment it is exact.
 * The direct search and the propagator of the SAT solver both use them through a `lazy_set`. */
#ifndef SATENUM_LAZY_H
#define SATENUM_LAZY_H

#include "bits.h"
#include "common.h"
#include "literal.h"

typedef struct lazy_set lazy_set;

/* The first member of each constraint. */
typedef struct {
    const struct lazy_kind *kind;
    literal *literals; /* all that it reads */
    int count;
    int64_t cost;   /* of its latest test, which adds to this, roughly in nanoseconds */
    int64_t credit; /* the work of the search that must pass before it is tested again */
    int passes;     /* since it last failed */
} lazy;

typedef struct lazy_kind {
    const char *name; /* as its class in satenum/model/constraints/ has it */
    size_t size;      /* of the constraint, which starts as zeros */
    status (*open)(lazy *, arguments *settings, pool *);
    outcome (*test)(lazy *, lazy_set *, watch *);
    void (*free)(lazy *); /* optional: what is not in the pool */
} lazy_kind;

struct lazy_set {
    lazy **constraints;
    int count;
    const uint8_t *value; /* by literal: 0, 1 or UNSET */
    literal never;        /* the one that is always false */
    bool whole;           /* whether all that the constraints read has a value */
    bool minimal;         /* whether a short clause is worth further work */

    /* After FAILS: the number of the constraint, its clause, and what shows that to be right. */
    int failed;
    int_list clause, witness;

    /* Runs the monotone checks. After FAILS, `truth` has only the ones that they object to. */
    outcome (*ask)(void *owner, uint8_t *truth, int size);
    void *owner;
    pool memory;
};

/* The argument `lazy` has a part for each constraint: its `kind`, its `literals` and the settings
 * that its kind reads. */
status lazy_open(lazy_set *, arguments *, const uint8_t *value, int variables, int false_variable);
void lazy_free(lazy_set *);

/* `work` is what the search has spent since it last asked. On a partial assignment, a constraint
 * that seldom fails is seldom tested. INTERRUPTED may also mean a want of memory. */
enum { ALWAYS_TEST = INT32_MAX }; /* as that work, where the answer must not depend on the past */
outcome lazy_test(lazy_set *, bool whole, int64_t work, watch *);

/* For a constraint of the kind WITHOUT_SUBGRAPH whose pattern has an edge at every vertex. A graph
 * that complies has these `edges` at each of its `size` vertices, and is to gain one more. `rows`
 * has a bit for each of up to 64 ways to join that, and `joined` has for each old vertex those of
 * them that join it. The result is the ways that make no copy, unless the watch has stopped. */
extern const lazy_kind WITHOUT_SUBGRAPH;
word rows_without_subgraph(lazy *, const uint16_t *edges, int size, word rows, const word *joined,
                           watch *);

/* For the constraints: adds a false literal to the clause. */
static inline void blame(lazy_set *set, literal l) {
    if (l != set->never)
        list_push(&set->clause, l);
}

static inline bool spend(lazy *l, int64_t work, watch *timer) {
    l->cost += work;
    return must_stop(timer, work);
}

/* One test of a whole assignment. Arguments: `lazy`, the `false` variable, and the `truth` of each
 * variable from 1 on. The result is empty, or the constraint that fails and its clause. */
status test_lazily(arguments *, int_list *out, pool *, watch *);

/* Arguments: the `matrices` of some graphs on `n` vertices. The result is 1 for each planar one. */
status test_planarity(arguments *, int_list *out, pool *, watch *);

#endif
