/* The orders of a matrix's rows that tie with its own order so far.
 *
 * Invariant: at depth d, the columns that agree on the d rows placed form ordered classes of the
 * same sizes as the matrix's own. With the columns sorted, a further row reads as its number of
 * ones in each class, so rows are compared by those numbers and no column is ever moved. */
#include "canon/row_orders.h"

/* What the matrix's own row does to one column class. */
typedef struct {
    uint16_t ones;
    uint8_t keep_ones, keep_zeros; /* whether each part is a class at the next depth */
} class_split;

typedef struct class_level {
    int class_count;
    word *classes;
    class_split *splits;
} class_level;

static inline const word *row_of(const row_orders *m, int i) { return m->rows + i * WORDS(m); }

static void refine(tie_walk *walk, int depth, int item) {
    const row_orders *m = (row_orders *)walk;
    const class_level *level = &m->level[depth];
    const word *restrict row = row_of(m, item), *restrict from = level->classes;
    word *restrict to = level[1].classes;
    const class_split *split = level->splits, *end = split + level->class_count;
    for (; split < end; split++, from += WORDS(m)) {
        for (int w = 0; w < WORDS(m); w++)
            to[w] = from[w] & row[w];
        to += split->keep_ones * WORDS(m);
        for (int w = 0; w < WORDS(m); w++)
            to[w] = from[w] & ~row[w];
        to += split->keep_zeros * WORDS(m);
    }
}

/* A class with `column_sum` ones is empty in all later rows of any order, so it is dropped. */
static void record_splits(tie_walk *walk, int depth) {
    row_orders *m = (row_orders *)walk;
    class_level *level = &m->level[depth];
    const uint16_t *sums = m->class_sums[depth & 1];
    uint16_t *next_sums = m->class_sums[~depth & 1];
    int next = 0;
    for (int s = 0; s < level->class_count; s++) {
        const word *members = level->classes + s * WORDS(m);
        int ones = meet_size(members, row_of(m, depth), WORDS(m));
        class_split split = {(uint16_t)ones, ones && sums[s] + 1 < m->column_sum,
                             ones < set_size(members, WORDS(m))};
        level->splits[s] = split;
        next_sums[next] = sums[s] + 1;
        next += split.keep_ones;
        next_sums[next] = sums[s];
        next += split.keep_zeros;
    }
    level[1].class_count = next;
}

static int find_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const row_orders *m = (row_orders *)walk;
    const class_level level = m->level[depth];
    int count = 0;
    for (int place = depth; place < walk->count; place++) {
        if (m->group_start && !may_stand_at(m, walk->order, depth, walk->order[place]))
            continue;
        const word *row = row_of(m, walk->order[place]);
        int lead = 0;
        for (int s = 0; s < level.class_count && !lead; s++)
            lead = meet_size(level.classes + s * WORDS(m), row, WORDS(m)) - level.splits[s].ones;
        if (lead > 0 && !m->ties_only)
            return larger_item(walk->order[place]);
        ties[count] = walk->order[place];
        count += !lead;
    }
    return count;
}

void row_orders_init(row_orders *m, int rows, int columns, pool *memory) {
    *m = (row_orders){.walk = {.find_ties = find_ties, .place = refine, .follow = record_splits},
                      .columns = columns,
                      .words = words_for(columns)};
    tie_walk_init(&m->walk, rows, memory);
    m->level = POOL_NEW(memory, class_level, rows + 1);
    for (int i = 0; i < 2; i++)
        m->class_sums[i] = POOL_NEW(memory, uint16_t, columns + 2);
    for (int d = 0; d <= rows && !memory->failed; d++) {
        /* `refine` writes a part before it knows whether to keep it. */
        m->level[d].classes = POOL_NEW(memory, word, (columns + 2) * m->words);
        m->level[d].splits = POOL_NEW(memory, class_split, columns + 1);
    }
}

verdict row_orders_test(row_orders *m, const word *rows, int row_count, int column_sum,
                        walk_goal goal, watch *timer) {
    m->rows = rows;
    m->column_sum = column_sum;
    for (int w = 0; w < WORDS(m); w++)
        m->level[0].classes[w] = range_mask(0, m->columns, w);
    m->level[0].class_count = 1;
    m->class_sums[0][0] = 0;
    int step_cost = (m->columns + 3 * row_count) * WORDS(m);
    return tie_walk_run(&m->walk, row_count, step_cost, goal, timer);
}
