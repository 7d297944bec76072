/* The constraints of a model as the engine cpsat keeps them between its calls of CP-SAT.
 *
 * Each is a row of 64-bit numbers: its length, two bounds, and a literal and a positive weight for
 * each term. The weights of the true literals must add up to between the bounds, so a clause is a
 * row whose lower bound is 1. Both computations take the `rows` one after another, as pairs of
 * 32-bit numbers. None of this is shared with the direct search or the SAT solver. */
#ifndef SATENUM_CPSAT_ROWS_H
#define SATENUM_CPSAT_ROWS_H

#include "common.h"

typedef struct {
    int64_t literal, weight;
} term;

typedef struct {
    int64_t length, low, high;
    term terms[];
} bound_row;

typedef struct {
    bound_row *first, *end;
} row_list;

static inline bound_row *next_row(bound_row *row) {
    return (bound_row *)(void *)(row->terms + row->length);
}

#define FOR_EACH_ROW(row, rows)                                                                    \
    for (bound_row *row = (rows).first; row < (rows).end; row = next_row(row))

/* A copy of the argument `rows`. False means that it is malformed, or that memory ran out. */
bool read_rows(row_list *, arguments *, int variables, pool *);

/* Propagates some values through the rows.
 *
 * Arguments: the `rows`, the `values` of the variables from 0 on (0, 1 or UNSET), and the `order`
 * of the cells, which are the first variables. The result is empty if the rows cannot hold. If not,
 * it is the values that follow, and then the rows that are left on the other variables. */
status simplify_rows(arguments *, int_list *result, pool *, watch *);

/* Writes a question for CP-SAT, which is a relaxation of the rows to the early variables.
 *
 * Arguments: the `rows`, the variables that are `asked` for, the `level` of each variable from 0
 * on, and the `horizon`. A variable with a level above that may take any value in each row. The
 * result is the text of a CpModelProto, padded with spaces, in which the asked ones come first. */
status write_question(arguments *, int_list *result, pool *, watch *);

#endif
