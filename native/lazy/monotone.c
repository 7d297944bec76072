/* Python checks that every part of an object passes if the object does. Its literals are the cells.
 *
 * They see a partial vector with 0 in its open cells. Whole ones are checked later, in batches. */
#include <string.h>

#include "lazy/lazy.h"

enum { CALL_COST = 10000 };

typedef struct {
    lazy base;
    uint8_t *truth, *passed;
} monotone;

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    monotone *h = (monotone *)l;
    bool grown = false;
    for (int cell = 0; cell < l->count; cell++)
        grown |= (h->truth[cell] = set->value[l->literals[cell]] == 1) > h->passed[cell];
    if (set->whole || !set->ask || !grown)
        return HOLDS;
    outcome result =
        spend(l, CALL_COST, timer) ? INTERRUPTED : set->ask(set->owner, h->truth, l->count);
    timer->stopped |= result == INTERRUPTED;
    if (result == HOLDS)
        memcpy(h->passed, h->truth, (size_t)l->count);
    for (int cell = 0; result == FAILS && cell < l->count; cell++)
        if (h->truth[cell])
            blame(set, l->literals[cell] ^ 1);
    return result;
}

static status open_monotone(lazy *l, arguments *settings, pool *memory) {
    monotone *h = (monotone *)l;
    h->truth = POOL_NEW(memory, uint8_t, l->count);
    h->passed = POOL_NEW(memory, uint8_t, l->count);
    (void)settings;
    return OK;
}

const lazy_kind MONOTONE_CHECK = {"monotone_check", sizeof(monotone), open_monotone, test, NULL};
