/* Bounds on sums of whole numbers, cut into stages, and what a state keeps between two stages.
 *
 * The variables are decided in order. What is left of a sum is a `form`: its terms in the variables
 * that are still to come. Sums with the same form share one `entry` of the state, which holds the
 * interval in which that form must lie. Two partial solutions with equal entries have the same
 * completions, so they merge. */
#ifndef SATENUM_STAGES_H
#define SATENUM_STAGES_H

#include "bits.h"
#include "common.h"

/* A term, and the number of the form that has the later terms. Form 0 has no term. */
typedef struct {
    int32_t variable, coefficient, rest;
    int32_t least, most; /* of its values */
} form;

typedef struct {
    int32_t low, high;
} interval;

/* In a key, its code has each end of the interval, less the least that this end can be. */
typedef struct {
    int32_t form;
    interval lows, highs; /* in which the two ends lie */
    bool is_exact;        /* whether they are equal, so that the code has only one */
    int low_bits, bits, word, shift;
} entry;

static inline word code_in(const entry *e, const word *key) {
    return key[e->word] >> e->shift & (bit(e->bits) - 1);
}

/* An entry of the state before a stage, or a sum that the stage begins. */
typedef struct {
    int32_t source, target; /* entries before and after the stage, or -1 */
    interval given;         /* if it has no source */
} stage_row;

typedef struct {
    int32_t row, coefficient;
    interval rest; /* what the later terms of the row can add up to */
} stage_term;

typedef struct {
    int first, stop; /* its variables */
    int growth_bits;
    entry *entries; /* after it */
    int entry_count, words, bits;
    /* The rows that it changes, by their targets. Those that it ends come first. */
    stage_row *rows, *copies; /* the others */
    int row_count, copy_count;
    stage_term *terms;
    int32_t *first_term; /* by variable, counted from the first */
} stage;

typedef struct {
    int variables, count;
    const int32_t *most; /* Each variable lies between 0 and this. */
    form *forms;
    int form_count;
    stage *at; /* At[-1] is a stage before the first, with no entries. */
} stages;

/* Reads the `most` of each variable, and where each of the `stages` stops. The sums have the terms
 * from `first_term` on, in `variables` (ascending) and `coefficients`, and the bounds `low` and
 * `high`. They come in the order of their first variables. */
status read_stages(stages *, arguments *input, pool *memory, watch *timer);

#endif
