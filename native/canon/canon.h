/* A canonicity test: is a vector of cells the lexicographically largest in its orbit? */
#ifndef SATENUM_CANON_H
#define SATENUM_CANON_H

#include "common.h"

typedef enum { CANONICAL, BEATEN, UNDECIDED /* halted: see why_halted */ } verdict;

typedef struct canon {
    int cells;
    /* The literals by which vectors are compared, most significant first; NULL for the cells in
     * order. */
    const int32_t *word;
    /* A longer prefix of the word is worth another test only if this has grown. */
    int (*stage)(const struct canon *, int prefix);

    /* On a partial vector, BEATEN means that every completion is, and CANONICAL promises nothing.
     * BEATEN sets `witness`: the larger image has cells[witness[i]] in place i. */
    verdict (*test)(struct canon *, const uint8_t *cells, watch *);
    const int32_t *witness;

    /* Sets `factors`, whose product is the order of the stabiliser of any complete vector. */
    status (*stabiliser)(struct canon *, const uint8_t *cells, watch *);
    const uint32_t *factors;
    int factor_count;
    /* A test that permutes `factor_count` rows or vertices also gives generators. */
    const uint16_t *generators;
    int generator_count;

    /* Optional: the order of the stabiliser, or 0 if that is not quick to find. */
    uint64_t (*quick_order)(struct canon *, const uint8_t *cells, watch *);

    void *state;
    pool memory;
} canon;

/* Writes the clause that the last witness implies (at most cells + 1 literals, cell i being
 * variable i + 1) and returns its length, or -1 if the witness does not beat `cells`. */
int lex_leader_clause(const canon *, const uint8_t *cells, int32_t *clause);

#endif
