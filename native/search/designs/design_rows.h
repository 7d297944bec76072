/* The rows that can extend a partial incidence matrix (Ivanov and Faradzhev).
 *
 * Columns that agree on the rows placed form a class. A further row is known by its number of
 * ones in each class, and is stored as the bitset with those ones packed to the left of their
 * classes (Propositions 3 and 4). Bitsets then compare as the rows do. */
#ifndef SATENUM_DESIGN_ROWS_H
#define SATENUM_DESIGN_ROWS_H

#include "bits.h"
#include "common.h"
#include "variant.h"

typedef struct {
    int v, b, r, k, lambda, words;
    int strength;
    const int32_t *blocks_through; /* 0, 1, ... `strength` points */
    word *rows;                    /* the matrix, as far as it is placed */
} design;

/* What the first `placed` rows say about the columns. */
typedef struct {
    int placed;
    word *last;     /* the last column of each class */
    word *at_least; /* for z from 0 to k, the columns with z ones or more */
    word *forced;   /* the columns that need every remaining row (Proposition 9) */
} columns;

static inline const word *full_columns(const design *d, const columns *c) {
    return c->at_least + d->k * WORDS(d);
}

/* Word `w` of the columns at which a run of ones stops inside a class. */
static inline word run_ends(const design *d, const word *row, const word *last, int w) {
    word following = row[w] >> 1 | (w + 1 < WORDS(d) ? row[w + 1] << 63 : 0);
    return row[w] & ~following & ~last[w];
}

typedef struct {
    word *rows;
    size_t count, capacity;
} row_list;

typedef enum { ROWS_OK, ROWS_END, ROWS_TOO_MANY, ROWS_HALTED } rows_result;

/* A list may hold this many words. Past that, a node solves for its rows one at a time. */
enum { MAX_LIST_WORDS = 1 << 21 };

#define row_list_grow VARIANT(row_list_grow)
#define refine_rows VARIANT(refine_rows)
#define row_system_init VARIANT(row_system_init)
#define row_system_start VARIANT(row_system_start)
#define row_system_next VARIANT(row_system_next)

rows_result row_list_grow(const design *, row_list *);

static inline rows_result row_list_push(const design *d, row_list *list, const word *row) {
    rows_result result = list->count < list->capacity ? ROWS_OK : row_list_grow(d, list);
    if (result == ROWS_OK)
        set_copy(list->rows + list->count++ * (size_t)WORDS(d), row, WORDS(d));
    return result;
}

/* Proposition 6: adds to `refined` all that rows which fit `before` become, one row later. */
rows_result refine_rows(const design *, const columns *before, const columns *after,
                        const word *rows, size_t count, row_list *refined, watch *);

/* The linear system (3) of the paper, solved afresh, with its solutions in descending order. */
typedef struct {
    int class_count, current;
    bool exhausted;
    struct row_class *classes;
    struct row_term *terms;
    int *owed; /* ones still to share with each placed row; at index v, ones still to place */
    uint16_t *echelon; /* the equations, reduced: a coefficient for each class, then a constant */
    word *row;
} row_system;

void row_system_init(row_system *, const design *, int placed, pool *);

/* With `descending`, no solution exceeds the last row placed. With `leading`, each has a one in
 * the first unfinished column. */
void row_system_start(row_system *, const design *, const columns *, bool descending, bool leading);

/* Sets `row`. Each step is taken from *steps, and ROWS_TOO_MANY means that they ran out. */
rows_result row_system_next(row_system *, const design *, int64_t *steps, watch *);

#endif
