/* Canonical forms by way of a test, and the test of a larger group that is built on them. */
#ifndef SATENUM_COSETS_H
#define SATENUM_COSETS_H

#include "canon/canon.h"

/* A complete vector on its way up: it has source[path[i]] in place i. */
typedef struct {
    uint8_t *cells;
    int32_t *path, *spare;
} canoniser;

void canoniser_init(canoniser *, int cells, pool *);

/* Starts from the image of `source` under `start`, or from itself if that is NULL, and follows one
 * witness after another. If the result is OK, the last test was of the canonical form. */
status canonise(canon *, canoniser *, const uint8_t *source, const int32_t *start, watch *);

/* Turns a test into that of a group in which its own is normal. `cosets` is an element of each
 * other coset, as permutations of the cells one after another. Only complete vectors are compared
 * with their images under those. */
status add_cosets(canon *, int_array cosets);

#endif
