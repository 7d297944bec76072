#include "search/tally.h"

#include <stdlib.h>

bool tally_grow(tally *t, size_t more) {
    tally grown = {.capacity = 256};
    while (grown.capacity < 4 * (t->used + more))
        grown.capacity *= 2;
    if (!(grown.slots = calloc(grown.capacity, sizeof *grown.slots)))
        return false;
    for (size_t i = 0; i < t->capacity; i++)
        if (t->slots[i].order)
            tally_add(&grown, t->slots[i]);
    free(t->slots);
    *t = grown;
    return true;
}

void tally_clear(tally *t) {
    free(t->slots);
    *t = (tally){0};
}
