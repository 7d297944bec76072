/* The orbits of blocks under a small group that fit into a design: those that cover no set of t
 * points more than lam times.
 *
 * Each subgroup H is taken in turn, up to conjugacy, as the stabiliser of the block. The block is
 * then a union of orbits of H, and is built up in order, so that its every prefix is the least
 * under the normaliser of H. The size of its orbit is known in advance, so a prefix that covers too
 * much is dropped at once. */
#ifndef SATENUM_BLOCK_ORBITS_H
#define SATENUM_BLOCK_ORBITS_H

#include "bits.h"
#include "common.h"

enum { POINT_WORDS = MAX_ROWS / 64, MOST_MEETS = 6 };

typedef struct {
    int v, order;
    const int32_t *images; /* v for each element, with the identity first */
    uint16_t *product, *inverse;
} small_group;

/* Work that ends when its budget does. */
typedef struct {
    int64_t left;
    watch *timer;
} budget;

static inline bool afford(budget *b, int64_t work) {
    if (must_stop(b->timer, work))
        b->left = 0;
    return (b->left -= work) >= 0;
}

/* Appends the subgroups that could keep a set of k points, one of each conjugacy class, and each
 * after its own subgroups: its order, that of its normaliser, and the elements of both. */
bool list_subgroups(small_group *, int k, int_list *out, pool *, budget *);

typedef struct block_orbits {
    small_group group;
    int k, lam, t;
    int class_count; /* the orbits of the sets of t points */
    int32_t *class_of, *class_size;
    int32_t *room; /* by class: how often each of its sets may still be covered */

    /* In a symmetric design any two blocks meet in lam points. That is used if `meets` is set. */
    bool meets;
    word fixed[POINT_WORDS];             /* the blocks that are in the design already */
    word through[MAX_ROWS][POINT_WORDS]; /* those of them on each point */

    int most_size; /* Longer orbits are not wanted. */
    int only_size; /* If not 0, only the orbits of this size are wanted. */
    word random; /* If not 0, points are passed over at random, so that the blocks are a sample. */

    /* Is given each block, with the size of its orbit, and returns whether to go on. */
    bool (*take)(struct block_orbits *, int orbit_size);
    int block[MAX_ROWS];
    word members[POINT_WORDS];
    int32_t *met; /* by class: how many of its sets the block holds */

    int_list subgroups, starts;
    struct stabilised *search;
    budget budget;
    pool *memory;
} block_orbits;

/* Arguments: `v`, `k`, `lam`, `t`, the number of `blocks`, the `elements` of the group, and a
 * budget of `microseconds`. It must be freed whatever the result. STOPPED may also mean that the
 * budget is spent. */
status open_block_orbits(block_orbits *, arguments *, pool *, watch *);
void free_block_orbits(block_orbits *);

/* Returns whether it came to the end. Blocks with larger stabilisers come first. */
bool visit_block_orbits(block_orbits *);

/* The computations. The first gives 1 if it came to the end, and then for each orbit its size and
 * its least block. The second also takes a `seed`, and whether the design
 * must be `simple`. It gives the microseconds that it did not need, and then a block of
 * each orbit of a design, if it found one. */
status list_block_orbits(arguments *, int_list *out, pool *, watch *);
status find_orbit_design(arguments *, int_list *out, pool *, watch *);

/* See least_images.c. */
status find_least_images(arguments *, int_list *out, pool *, watch *);

#endif
