/* Counts the ways to finish a forest whose usable edges fit one word. */
#ifndef SATENUM_TREE_COUNT_H
#define SATENUM_TREE_COUNT_H

#include "search/plane/plane.h"

enum { FEW_COMPONENTS = 16 };

typedef struct {
    word crossing[64];
    uint8_t ends[64][2];
    bool bounded; /* whether degrees matter, and so the two arrays below are set */
    word incident[MAX_POINTS];
    int spare[MAX_POINTS]; /* how many more edges each point may take */
} tree_count;

#define few_trees VARIANT(few_trees)
#define count_trees VARIANT(count_trees)

/* Whether the count is sure to take only milliseconds, since it cannot be paused. */
bool few_trees(int components, int edges);

/* `cuts` holds the edges that leave each component, of which there are at least three. */
uint64_t count_trees(tree_count *, const word cuts[FEW_COMPONENTS], int components, word usable);

#endif
