/* A bound for "at least k of these", where many pairs of them exclude each other.
 *
 * That is how a code, a packing or an independent set is stated. Counting the literals that are not
 * false yet says little there. But if they can be covered by fewer than k groups, in each of which
 * all exclude each other, then k cannot be reached. The groups are found greedily, as the colours
 * are in a search for a largest clique. */
#ifndef SATENUM_COVER_H
#define SATENUM_COVER_H

#include "bits.h"
#include "search/model/store.h"

typedef struct {
    int size, words; /* The size is 0 if the model has no such sum. */
    int needed;
    literal *wanted;
    word *excludes; /* a set for each wanted literal */
    word *open, *group;
    int credit; /* The bound is used less while it cuts nothing off. */
    unsigned skipped;
} cover;

/* Takes the store's longest sum of that kind. */
void cover_init(cover *, const store *, pool *);
bool cover_falls_short(cover *, store *);

#endif
