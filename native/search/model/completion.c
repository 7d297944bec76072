#include "search/model/completion.h"

outcome complete(store *s, completion *c, watch *timer) {
    int depth = 0, place = 0;
    for (int64_t reported = s->work; !must_stop(timer, s->work - reported + 10);) {
        reported = s->work;
        if (propagate(s)) {
            while (place < c->count && s->value[c->free[place]] != UNSET)
                place++;
            if (place == c->count)
                return HOLDS;
            c->choices[depth++] = mark_of(s);
            assign(s, c->free[place]);
        } else if (!depth || s->failed) {
            return FAILS;
        } else {
            /* The variable that was chosen last is moved to the front. A contradiction among a few
             * variables is then met first, and not again below each choice for all the others. */
            store_mark before = c->choices[--depth];
            literal chosen = s->trail[before.trail];
            for (place = 0; c->free[place] != chosen; place++)
                continue;
            memmove(c->free + 1, c->free, (size_t)place * sizeof *c->free);
            c->free[place = 0] = chosen;
            undo_to(s, before);
            assign(s, chosen ^ 1);
        }
    }
    return INTERRUPTED;
}
