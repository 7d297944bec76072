/* Zaichenko and Faradzhev's test: can permuting rows and columns enlarge a 0/1 matrix? */
#ifndef SATENUM_ROW_ORDERS_H
#define SATENUM_ROW_ORDERS_H

#include "bits.h"
#include "canon/tie_walk.h"
#include "variant.h"

typedef struct {
    tie_walk walk;
    int columns, words;
    /* Pass over larger orders like smaller ones. That finds the automorphisms of any matrix. */
    bool ties_only;
    /* Optional: the rows are in groups, which are consecutive and must stay together. A group can
     * change places only with one of its own size. Each row has the first and the size of its own.
     */
    const int32_t *group_start, *group_size;
    const word *rows;
    int column_sum;
    struct class_level *level;
    uint16_t *class_sums[2];
} row_orders;

/* Whether this row may come at that place, after the rows that `order` has before it. */
static inline bool may_stand_at(const row_orders *m, const uint16_t *order, int place, int row) {
    if (m->group_start[place] == place)
        return m->group_size[row] == m->group_size[place];
    return m->group_start[row] == m->group_start[order[place - 1]];
}

#define row_orders_init VARIANT(row_orders_init)
#define row_orders_test VARIANT(row_orders_test)

void row_orders_init(row_orders *, int rows, int columns, pool *);

/* Compares every order of the rows with the given one, the columns being sorted in both. No column
 * may have more than `column_sum` ones. The findings are in `walk`. */
verdict row_orders_test(row_orders *, const word *rows, int row_count, int column_sum, walk_goal,
                        watch *);

#endif
