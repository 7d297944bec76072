/* A search for any values of some free variables that fit a store. */
#ifndef SATENUM_COMPLETION_H
#define SATENUM_COMPLETION_H

#include <string.h>

#include "search/model/store.h"

typedef struct {
    literal *free; /* The variables that failed most recently come first. */
    int count;
    store_mark *choices;
} completion;

/* The caller then fills in `free`. */
static inline void completion_init(completion *c, int count, pool *memory) {
    *c = (completion){POOL_NEW(memory, literal, count), count, POOL_NEW(memory, store_mark, count)};
}

/* After HOLDS, the values are in the store. Whatever the result, the caller must undo its trail. */
outcome complete(store *, completion *, watch *);

#endif
