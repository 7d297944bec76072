/* Merges states up to a group that permutes points, such as the rows and columns of a matrix.
 *
 * The group takes the sums onto themselves. An element that also keeps the decided variables
 * together permutes the entries of a state, and its image has as many completions. So any rule for
 * choosing an image is right, and a better rule only merges more. This one sorts the points by
 * refinement, with no backtracking. */
#ifndef SATENUM_RELABEL_H
#define SATENUM_RELABEL_H

#include "count/stages.h"
#include "variant.h"

typedef struct relabeller relabeller;

/* Reads the number of `points`. Point p can change places with the next if it is `joined` to that,
 * and row p of `swaps` then has the image of each variable. An image counts from 1, and is negative
 * if it is reflected. Returns NULL if the input is faulty, or for want of memory. */
relabeller *VARIANT(relabeller_new)(const stages *, arguments *input, pool *memory);

/* Prepares for the states after a stage, and returns whether any of them can be relabelled. */
bool VARIANT(relabeller_open)(relabeller *, const stage *);
void VARIANT(relabel_state)(relabeller *, word *key);
void VARIANT(relabeller_close)(relabeller *);

#endif
