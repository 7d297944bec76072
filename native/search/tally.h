/* Signed counts by kind, which a search gathers as it goes and its caller drains. */
#ifndef SATENUM_TALLY_H
#define SATENUM_TALLY_H

#include "common.h"

typedef struct {
    uint64_t order; /* of a group; never 0 */
    uint8_t kind, height, exponent;
    int64_t count;
} tally_entry;

typedef struct {
    tally_entry *slots; /* open addressing; an empty one has order 0 */
    size_t capacity, used;
} tally;

/* Makes room for `more` new entries, so that adding them cannot fail. */
bool tally_grow(tally *, size_t more);

static inline bool tally_reserve(tally *t, size_t more) {
    return 2 * (t->used + more) <= t->capacity || tally_grow(t, more);
}

static inline void tally_add(tally *t, tally_entry entry) {
    uint64_t key =
        entry.order << 20 ^ (uint64_t)(entry.kind << 16 | entry.height << 8 | entry.exponent);
    for (size_t i = (size_t)(key * 0x9e3779b97f4a7c15 >> 40);; i++) {
        tally_entry *slot = &t->slots[i & (t->capacity - 1)];
        if (slot->order == entry.order && slot->kind == entry.kind &&
            slot->height == entry.height && slot->exponent == entry.exponent) {
            slot->count += entry.count;
            return;
        }
        if (!slot->order) {
            *slot = entry;
            t->used++;
            return;
        }
    }
}

void tally_clear(tally *);

#endif
