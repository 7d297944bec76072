/* Constraints on whole numbers. A number is a run of literals, of which the rest of the model makes
 * exactly one true. Nothing here needs to be undone when the search goes back. */
#ifndef SATENUM_NUMBERS_H
#define SATENUM_NUMBERS_H

#include "common.h"
#include "literal.h"

typedef struct {
    int64_t weight;
    literal member;
} run_term;

/* Its terms are in ascending order of weight. */
typedef struct {
    const run_term *first, *end;
    const run_term *lightest; /* that was not false when its range was last enforced */
    int32_t range;
} number_run;

/* The true members of these runs weigh at most so much. */
typedef struct {
    int64_t most;
    number_run *first, *end;
    bool waiting;
} range_bound;

/* Two neighbouring sides add up to a number, and the numbers in a group are all different. */
typedef struct {
    literal held;  /* If this literal is true, ... */
    int32_t value; /* ... the side has this value. */
    int32_t least, count;
    const literal *members; /* by value from the least, and then the false literal */
    int32_t group_first, group_end;
} number_side;

typedef struct {
    range_bound *ranges;
    number_run *runs;
    int32_t *waiting; /* the ranges to enforce once the clauses have had their effects */
    int range_count, waiting_count;
    number_side *sides;
    literal (*causes)[3]; /* by variable, why sides made it false; entry 0 is for a conflict */
} number_constraints;

#endif
