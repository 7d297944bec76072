/* The balance of three or more points, in a design of higher strength. The blocks through some
 * placed points are whole column classes, so a candidate passes exactly when its rows do. */
#ifndef SATENUM_DESIGN_BALANCE_H
#define SATENUM_DESIGN_BALANCE_H

#include "search/designs/design_rows.h"

/* `common` holds the blocks through `points` points. Each row from `first` to before `stop` is
 * added to those, and then earlier ones. */
static bool stays_balanced(const design *d, const word *common, int points, int first, int stop,
                           watch *timer) {
    word narrower[WORDS(d)];
    timer->budget -= 3 * (stop - first) * WORDS(d);
    for (int i = first; i < stop; i++) {
        for (int w = 0; w < WORDS(d); w++)
            narrower[w] = common[w] & d->rows[i * WORDS(d) + w];
        if (set_size(narrower, WORDS(d)) != d->blocks_through[points + 1] ||
            (points + 1 < d->strength && !stays_balanced(d, narrower, points + 1, 0, i, timer)))
            return false;
    }
    return true;
}

/* Keeps the rows that are balanced with all sets of the first `placed`. They are known to be with
 * the first `checked`. */
static inline void keep_balanced(const design *d, int checked, int placed, row_list *list,
                                 watch *timer) {
    size_t kept = 0, words = (size_t)WORDS(d);
    for (size_t i = 0; i < list->count && !must_stop(timer, 0); i++)
        if (stays_balanced(d, list->rows + i * words, 1, checked, placed, timer))
            set_copy(list->rows + kept++ * words, list->rows + i * words, WORDS(d));
    list->count = kept;
}

#endif
