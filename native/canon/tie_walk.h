/* The backtrack behind every test that reorders rows, vertices or the ones of a vector.
 *
 * Items are placed one at a time, and only while the vector that they spell ties with the given
 * one. The given order is the first path, and its levels are left deepest first. A complete tie is
 * then an automorphism that fixes the items above the level; these generate the group, and prune
 * the rest of the walk. */
#ifndef SATENUM_TIE_WALK_H
#define SATENUM_TIE_WALK_H

#include "canon/canon.h"

typedef struct {
    uint16_t *ties, *symmetries;
    int tie_count;      /* of the first path */
    int symmetry_count; /* the known automorphisms that fix the items placed so far */
} tie_level;

typedef struct tie_walk {
    /* Set by the owner, which embeds this as its first member. */
    /* Lists the unplaced items that tie at `depth`, in ascending order on the first path, and
     * returns their number; or returns larger_item(i) if item i is larger. */
    int (*find_ties)(struct tie_walk *, int depth, uint16_t *ties);
    void (*place)(struct tie_walk *, int depth, int item);
    void (*follow)(struct tie_walk *, int depth); /* optional: the first path has reached `depth` */

    int count, step_cost;
    int64_t effort;
    watch *timer;
    tie_level *level;
    uint16_t *order, *place_of; /* the unplaced items are order[depth] onwards */
    uint16_t *orbit;            /* union-find, with the least item as the root */
    uint16_t *cycle_least;      /* `count` entries for each generator */

    /* After BEATEN: in this order, place `better_at` is the first to differ. */
    uint16_t *better;
    int better_at;
    /* After CANONICAL: the group, whose order is the product of the orbit sizes. */
    int generator_count;
    uint16_t *generators; /* `count` entries each */
    uint32_t *orbit_size;
} tie_walk;

static inline int larger_item(int item) { return -1 - item; }

typedef enum {
    DECIDE,
    /* A larger order usually turns up early, and it is the proof that there is none that takes
     * long. This gives up after some milliseconds, so its CANONICAL promises nothing. */
    TRY_TO_BEAT,
} walk_goal;

void tie_walk_init(tie_walk *, int most_items, pool *);
verdict tie_walk_run(tie_walk *, int count, int step_cost, walk_goal, watch *);

/* The group's order, or UINT64_MAX if it is more. */
uint64_t tie_walk_order(const tie_walk *);

/* Passes on the group of a walk that ended with this verdict, as the result of `stabiliser`. */
status tie_walk_stabiliser(tie_walk *, verdict, canon *);

#endif
