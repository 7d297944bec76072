/* The direct search for any model: it decides the cells in order, ones first, and propagates.
 *
 * Invariant: each choice on the stack made a cell 1, and the objects with a 0 there are still to
 * come. Once those with the 1 are done, the 0 is set as if it followed from the earlier choices. */
#ifndef SATENUM_MODEL_SEARCH_H
#define SATENUM_MODEL_SEARCH_H

#include "graph/connectivity.h"
#include "search/cube_search.h"
#include "search/model/cover.h"
#include "search/model/store.h"

typedef struct {
    store_mark before;
    int32_t place; /* in the order of the cells, or among the free variables */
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
    connectivity graph;          /* unused if it has no vertices */
    cover cover;

    store_mark root;
    choice *choices;
    int depth, place; /* All places before `place` have values. */

    prefix *prefixes;
    int prefix_count, passed_count; /* So many of the shortest are known to be canonical. */
    test_record *records;

    literal *free; /* The variables that failed most recently come first. */
    int free_count;
    choice *free_choices;

    int32_t *clause;
    pool memory;
} model_search;

/* Its arguments: those of the store; the literal of each cell; the cells in order, counted from 1;
 * the free variables; and then any for connectivity. */

typedef enum { FAILS, HOLDS, INTERRUPTED } outcome;

/* Whether some values of the free variables fit the cells. It leaves the store as it was. */
outcome free_variables_fit(model_search *, watch *);

#endif
