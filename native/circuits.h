/* Which sets of points overlap a simplex. Sets have keys as in canon/point_group.h, and a circuit
 * is the keys of two faces that cross. Two sets overlap if each has one face of some circuit. */
#ifndef SATENUM_CIRCUITS_H
#define SATENUM_CIRCUITS_H

#include "bits.h"
#include "common.h"

typedef struct {
    int_array circuits;
    int words;      /* of a bitset with a bit for each of the sets */
    word *through;  /* by bit of a key: the sets that have its point */
    word *crossing; /* scratch space */
} overlaps;

static inline word key_at(int_array keys, size_t index) {
    word key;
    memcpy(&key, keys.at + 2 * index, sizeof key);
    return key;
}

static inline bool overlaps_open(overlaps *o, int_array circuits, int words, pool *memory) {
    *o = (overlaps){circuits, words, POOL_NEW(memory, word, 64 * words),
                    POOL_NEW(memory, word, words)};
    return !memory->failed;
}

static inline void overlaps_add(overlaps *o, int set, word key) {
    for (; key; key &= key - 1)
        set_add(o->through + lowest_bit(key) * o->words, set);
}

/* Writes the sets that do not overlap the simplex with this key, and returns the work that it took.
 */
static inline int64_t find_fitting(const overlaps *o, word simplex, word *restrict fits) {
    int words = o->words;
    int64_t work = (int64_t)o->circuits.size / 4;
    word *restrict crossing = o->crossing;
    memset(fits, 0xff, (size_t)words * sizeof *fits);
    for (size_t i = 0; i < o->circuits.size / 4; i++) {
        word one = key_at(o->circuits, 2 * i), other = key_at(o->circuits, 2 * i + 1);
        if (one & ~simplex && other & ~simplex)
            continue;
        memset(crossing, 0xff, (size_t)words * sizeof *crossing);
        for (word rest = one & ~simplex ? one : other; rest; rest &= rest - 1) {
            const word *through = o->through + lowest_bit(rest) * words;
            for (int w = 0; w < words; w++)
                crossing[w] &= through[w];
        }
        for (int w = 0; w < words; w++)
            fits[w] &= ~crossing[w];
        work += words;
    }
    return work;
}

#endif
