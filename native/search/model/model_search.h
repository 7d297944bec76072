/* The direct search for any model: it decides the cells in order, ones first, and propagates.
 *
 * So objects come in descending order, as they do from the SAT solver. What is left of the search
 * is told by a frontier, which is values for the leading cells, and not by a path in its tree. The
 * search is therefore free to prune whenever and however it likes, and no checkpoint depends on it.
 *
 * Invariant: each choice on the stack made a cell 1, and the objects with a 0 there are still to
 * come. Once those with the 1 are done, the 0 is set as if it followed from the earlier choices. */
#ifndef SATENUM_MODEL_SEARCH_H
#define SATENUM_MODEL_SEARCH_H

#include "canon/canon.h"
#include "graph/connectivity.h"
#include "search/model/cover.h"
#include "search/model/store.h"

enum { CHOSEN = 2 }; /* in a frontier: a 1 whose 0 is still to come */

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
    store store;
    int cells;
    literal *of_cell, *at_place; /* by cell, and by its place in the order */
    int32_t *stage_at;           /* by the number of leading places that have values */
    canon *symmetry;             /* or NULL */
    connectivity graph;          /* unused if it has no vertices */
    cover cover;

    bool done;
    store_mark root;
    choice *choices;
    int depth, place; /* All places before `place` have values. */

    prefix *prefixes;
    int prefix_count, passed_count; /* So many of the shortest are known to be canonical. */
    test_record *records;

    literal *free; /* The variables that failed most recently come first. */
    int free_count;
    choice *free_choices;

    uint8_t *vector;
    int32_t *clause;
    pool memory;
} model_search;

/* Arguments: those of the store; the literal of each cell; the cells in order, counted from 1; the
 * free variables; and then any for connectivity. It must be freed whatever the result. */
status model_search_open(model_search *, arguments, canon *symmetry);
void model_search_free(model_search *);

/* Starts on the objects that have the first `fixed` values, and are not greater than all values. */
status model_search_seek(model_search *, const uint8_t *values, int length, int fixed);

/* Searches until `capacity` objects are found, the watch's slice is over or none is left. With
 * `out` NULL, objects are only counted. *found is right whatever the result. */
status model_search_next(model_search *, uint8_t *out, uint64_t capacity, uint64_t *found, watch *);

/* Writes the frontier of a search that is not done, and returns its length. */
int model_search_frontier(const model_search *, uint8_t *values);

/* Ends the search if the values so far are not those of a canonical vector. */
status model_search_test(model_search *, watch *);

/* Adds a clause on the cells, which every wanted object satisfies. A seek must follow. */
status model_search_learn(model_search *, int_array clause);

#endif
