/* The direct search for any model: it decides the cells in order, ones first, and propagates.
 *
 * Invariant: each choice on the stack made a cell 1, and the objects with a 0 there are still to
 * come. Once those with the 1 are done, the 0 is set as if it followed from the earlier choices.
 *
 * It can also learn a clause from each conflict, and then jumps back to where that clause implies a
 * literal. It never jumps over a 0 that was set in the first way, so no object comes twice (Gebser,
 * Kaufmann, Neumann and Schaub, "Conflict-Driven Answer Set Enumeration"). */
#ifndef SATENUM_MODEL_SEARCH_H
#define SATENUM_MODEL_SEARCH_H

#include "search/cube_search.h"
#include "search/model/completion.h"
#include "search/model/cover.h"
#include "search/model/learning.h"

typedef struct {
    store_mark before;
    int32_t place; /* in the order of the cells */
} choice;

/* A prefix of the current vector whose canonicity may be worth a test. */
typedef struct {
    int32_t stage, trail_size;
    int64_t due, earliest_due; /* the work at which to test it, and the least such down to here */
} prefix;

/* What the tests of one stage have cost and brought, with older ones weighing less. */
typedef struct {
    float cost, passing;
} test_record;

typedef struct {
    cube_search base;
    store store;
    literal *of_cell, *at_place; /* by cell, and by its place in the order */
    int32_t *stage_at;           /* by the number of leading places that have values */
    canon *symmetry;             /* or NULL */
    lazy_set lazy;
    int64_t lazy_work; /* of the store, when the lazy constraints were last asked */
    cover cover;

    store_mark root;
    choice *choices;
    int depth, place; /* All places before `place` have values. */
    /* Objects have been found below this many choices. A jump back over one of them would find
     * those again, so each can be left only by taking its 0. */
    int firm_depth;
    learning learning;

    prefix *prefixes;
    int prefix_count, passed_count; /* So many of the shortest are known to be canonical. */
    test_record *records;

    completion free_variables;
    int32_t *clause;
    pool memory;
} model_search;

/* Its arguments are those of the store; the literals of the `cells`; their `order`, counted from 1;
 * the `free` variables; and the `lazy` constraints. */

/* Whether some values of the free variables fit the cells. It leaves the store as it was. */
outcome free_variables_fit(model_search *, watch *);

static inline outcome lazy_constraints_hold(model_search *m, bool whole, watch *timer) {
    int64_t work = m->store.work - m->lazy_work + 50;
    m->lazy_work = m->store.work;
    return m->lazy.count ? lazy_test(&m->lazy, whole, work, timer) : HOLDS;
}

#endif
