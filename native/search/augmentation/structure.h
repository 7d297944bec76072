/* An object as points and tuples of points, on which its group simply permutes the points.
 *
 * The points are the indices along the axes, and in a table also the values of each line that has
 * its own. Each cell is one or two tuples, which are present if the cell is true. Other tuples are
 * always present, and tie a value to its line.
 *
 * An object is built in steps. Step 0 has the base points, and each further step has one index of
 * the augmented axis: first its own point, and then any for its values. A tuple belongs to the step
 * of its last point. The cells of a step are its subarray. */
#ifndef SATENUM_STRUCTURE_H
#define SATENUM_STRUCTURE_H

#include "graph/canonical_order.h"
#include "literal.h"

typedef struct {
    /* These never change. */
    int base, per_index, steps, arity;
    bool ordered;               /* whether the order of the points in a tuple matters */
    const int32_t *kind;        /* by point: only those of one kind can be exchanged */
    const int32_t *ends;        /* `arity` points for each tuple, or -1 in unused places */
    const int32_t *label;       /* by tuple, which is also a kind */
    const int32_t *place;       /* by tuple: that of its cell in the subarray, or -1 */
    const int32_t *first_tuple; /* by step */
    int32_t *by_hash;           /* open addressing: a tuple plus 1 */
    size_t slots;

    /* The object so far. */
    int points, count;
    int32_t *present;

    word *colour, *gathered, *adjacent, *distinct;
    int32_t *degree;
    int classes; /* of the colours */
    order_search canonical;
    int32_t *first_arc, *head, *arc_label, *vertex_colour;
} structure;

#define structure_open VARIANT(structure_open)
#define structure_image VARIANT(structure_image)
#define find_degrees VARIANT(find_degrees)
#define likeliest_to_go VARIANT(likeliest_to_go)
#define structure_shape VARIANT(structure_shape)
#define is_first_to_go VARIANT(is_first_to_go)
#define find_group VARIANT(find_group)

/* Arguments: the numbers `base`, `per_index`, `arity` and `ordered`, and the arrays `kind`, `ends`,
 * `label`, `place` and `first_tuple`. The caller must free `canonical.generators`. */
status structure_open(structure *, arguments *, pool *);

static inline int point_of(const structure *s, int index) { return s->base + index * s->per_index; }

/* The number of the tuple that a permutation of the points takes this one to, or -1. */
int structure_image(const structure *, int tuple, const int32_t *image);

/* How often each point occurs in the present tuples. */
void find_degrees(structure *);

/* Of some indices, those that cheap invariants rank first as the one to delete. It
 * returns as soon as one is left, or none of the `wanted`. */
word likeliest_to_go(structure *, word indices, word wanted, watch *);

/* Whether an automorphism takes this index to the first of the `tied` ones in the canonical order.
 * They must have come from the last call of `likeliest_to_go`. */
outcome is_first_to_go(structure *, int index, word tied, watch *);

/* Puts generators into `canonical.generators`. False means that it was halted. */
bool find_group(structure *, watch *);

/* A hash of the present tuples that is the same in every labelling. */
word structure_shape(structure *, watch *);

#endif
