/* Learning from the conflicts in a store, by the first unique implication point.
 *
 * A learnt clause lives for a few rounds of conflicts after it was last of use, so memory is flat.
 */
#ifndef SATENUM_LEARNING_H
#define SATENUM_LEARNING_H

#include "search/model/store.h"

typedef struct {
    int_list clause; /* of false literals: first the conflict, and then what is learnt from it */
    int_list causes, marked;
    uint8_t *mark; /* by variable */
    int root;      /* The literals on the trail before this hold in any case. */
    int conflicts; /* in this round */
} learning;

/* Sets `clause` to the conflict that propagation has met. */
void read_conflict(learning *, store *);

/* Resolves `clause` until just one of its literals has failed since the trail had this size. That
 * one is then the first, and the one that failed last before it is the second. */
void analyse(learning *, store *, int trail_size);

/* Keeps the clause and makes its first literal true, which must have been undone. */
void assert_learnt(learning *, store *);

/* After an undo from a trail of this size: sets again the literals that a clause still implies,
 * except that of one variable. They were set at a deeper level than their clauses belong to. */
void imply_again(store *, int old_trail_size, literal except);

void learning_free(learning *);

#endif
