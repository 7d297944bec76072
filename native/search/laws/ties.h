/* The relabellings whose images tie with a partial structure as far as both are known.
 *
 * Each waits for the entry that blocks its comparison, and goes on from there once that has a
 * value. So no comparison is made twice, and a structure that gets to the end is canonical. While
 * it waits, a tie takes from that entry the values that would make the image smaller.
 *
 * A very symmetric structure has too many ties to keep. They are then lost, and the search must use
 * the canonicity test until they can be gathered again. */
#ifndef SATENUM_TIES_H
#define SATENUM_TIES_H

#include "search/laws/domains.h"

typedef struct {
    int32_t first, count; /* The ties from `first` on are those that count. */
    int32_t woken;        /* So many of the assigned entries have woken their ties. */
    bool lost;
} tie_mark;

typedef struct {
    tie_mark now;
    char *stack;
    size_t tie_size, relabelling_size; /* Only the points that exist are stored. */
    int32_t *latest;                   /* by slot: the last tie that waits for it, counted from 1 */
    int64_t effort;
} ties;

void ties_init(ties *, const signature *, pool *);

/* Both return false if the structure cannot become canonical. */
bool gather_ties(ties *, domains *, watch *);
bool wake_ties(ties *, domains *, watch *);

void undo_ties(ties *, tie_mark);

#endif
