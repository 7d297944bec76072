/* A hash table from bitsets to counts of any length, both stored as words, side by side. */
#ifndef SATENUM_STATE_TABLE_H
#define SATENUM_STATE_TABLE_H

#include <stdlib.h>

#include "bits.h"
#include "common.h"
#include "variant.h"

typedef struct {
    int words, limbs; /* of a key, and of a count, whose lowest limb is first */
    word *slots;      /* open addressing; no key has 0 as its first word */
    size_t capacity, used;
} state_table;

static inline size_t slot_words(const state_table *t) { return (size_t)(WORDS(t) + t->limbs); }

static inline word *slot_at(const state_table *t, size_t index) {
    return t->slots + index * slot_words(t);
}

/* Salted by the capacity, since one table is filled in the order of another's slots. */
static inline size_t home_of(const state_table *t, const word *key) {
    word hash = t->capacity;
    for (int w = 0; w < WORDS(t); w++)
        hash = mix(hash + key[w]);
    return (size_t)((hash >> 32) * t->capacity >> 32);
}

/* The key's slot, or the empty one where it belongs. */
static inline word *slot_from(const state_table *t, size_t home, const word *key) {
    for (size_t index = home;; index = index + 1 < t->capacity ? index + 1 : 0) {
        word *slot = slot_at(t, index), differ = 0;
        for (int w = 0; w < WORDS(t); w++)
            differ |= slot[w] ^ key[w];
        if (!differ || !slot[0])
            return slot;
    }
}

static inline word *slot_for(const state_table *t, const word *key) {
    return slot_from(t, home_of(t, key), key);
}

/* The sum must have room for the result. */
static inline void add_limbs(word *sum, int sum_limbs, const word *term, int limbs) {
    bool carry = false;
    for (int i = 0; i < sum_limbs; i++) {
        bool over = __builtin_add_overflow(sum[i], i < limbs ? term[i] : 0, &sum[i]);
        carry = __builtin_add_overflow(sum[i], (word)carry, &sum[i]) || over;
    }
}

/* There must be room for one more key. */
static inline void table_add_at(state_table *t, size_t home, const word *key, const word *count,
                                int limbs) {
    word *slot = slot_from(t, home, key);
    t->used += !slot[0];
    set_copy(slot, key, WORDS(t));
    add_limbs(slot + WORDS(t), t->limbs, count, limbs);
}

static inline void table_add(state_table *t, const word *key, const word *count, int limbs) {
    table_add_at(t, home_of(t, key), key, count, limbs);
}

/* `budget` is the bytes that tables may still take. */
static inline void table_free(state_table *t, size_t *budget) {
    *budget += t->capacity * slot_words(t) * sizeof(word);
    free(t->slots);
    t->slots = NULL;
    t->capacity = t->used = 0;
}

static inline status table_resize(state_table *t, size_t capacity, size_t *budget, watch *timer) {
    state_table grown = {t->words, t->limbs, NULL, capacity, 0};
    size_t bytes = capacity * slot_words(t) * sizeof(word);
    if (capacity > UINT32_MAX || bytes > *budget || !(grown.slots = large_zeros(bytes)))
        return NO_MEMORY;
    *budget -= bytes;
    for (size_t i = 0; i < t->capacity && !must_stop(timer, 20); i++)
        if (*slot_at(t, i))
            table_add(&grown, slot_at(t, i), slot_at(t, i) + WORDS(t), t->limbs);
    table_free(t, budget);
    *t = grown;
    return timer->stopped ? STOPPED : OK;
}

#endif
