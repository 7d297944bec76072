/* Tenzina's closure method: the DAGs whose transitive closure is a given poset, without a list.
 *
 * Each is the poset's Hasse diagram with a subset of its other, free, arcs, and its automorphisms
 * are the poset's that keep that subset. Every result is a sum of terms
 * count * 2^exponent / order, where `order` is that of the poset's group. The terms are tallied, so
 * that the caller can add them up exactly. As a task of the search "acyclic", this takes the
 * further argument `method`. */
#ifndef SATENUM_CLOSURES_H
#define SATENUM_CLOSURES_H

#include "search/relations/relations.h"

/* TERM_RIGID counts the rigid classes, TERM_CLASSES all, and TERM_LABELLED the DAGs over n!. */

/* How to count the subsets that no automorphism fixes. Tests force each way. */
typedef enum { CHEAPER_METHOD, BY_PARTITIONS, BY_MARKING } closure_method;

enum { MAX_FREE_ARCS = 56 }; /* at least C(n, 2) - (n - 1) */

/* Automorphisms of prime order, one for each subgroup, as permutations of the arcs that they move.
 */
typedef struct {
    int count, arcs;
    uint8_t (*move)[MAX_FREE_ARCS];
    double fixed_subsets; /* summed over the permutations */
} arc_moves;

typedef struct closure_counter closure_counter;

#define closure_counter_new VARIANT(closure_counter_new)
#define tally_closure VARIANT(tally_closure)
#define count_unfixed VARIANT(count_unfixed)

closure_counter *closure_counter_new(closure_method, pool *);

/* The poset is connected, with arcs to later vertices only. False means that the step was halted,
 * and that nothing was tallied. */
bool tally_closure(closure_counter *, tally *, const digraph *, uint64_t order, int height,
                   watch *);

/* Adds to terms[e] so that the sum of terms[e] * 2^e grows by the number of subsets of the arcs
 * that no move fixes. False means that it was halted. */
bool count_unfixed(const arc_moves *, uint64_t group_order, closure_method, int64_t *terms,
                   watch *);

#endif
