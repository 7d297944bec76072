/* 0/1 matrices with unordered columns, a row at a time, in descending order.
 *
 * Arguments: `rows`, `columns`, `row_sum` and `column_sum` (-1 for one that is free), the
 * `most_shared` columns of two rows, and whether the matrices must be `canonical`.
 *
 * As in designs.c, columns that agree on the rows placed form a class, and a further row is its
 * number of ones in each. A node produces those rows one at a time, by a backtrack over its
 * classes, and a child's key is its place among them. */
#include "canon/row_orders.h"
#include "search/search.h"

typedef struct {
    int first, size, sum;
    word rows[MAX_ROWS / 64];   /* those with ones in it */
    int base, most;             /* the range of ones that the next row may have in it ... */
    int base_after, most_after; /* ... and in all later classes together */
    int ones, least;            /* in the backtrack: now, and the fewest worth trying */
    bool tight;                 /* whether the earlier classes equal the row before */
} column_class;

typedef struct {
    column_class *classes;
    int class_count, current, total;
    int shared[MAX_ROWS];
    uint64_t produced;
} matrix_node;

typedef struct {
    int row_count, columns, row_sum, column_sum, most_shared, words;
    bool canonical;
    matrix_node *node;
    word *rows;
    row_orders orders;
} matrix_search;

static void add_ones(matrix_node *node, column_class *c, int ones) {
    c->ones += ones;
    node->total += ones;
    for (int i = -1; (i = set_next(c->rows, i + 1, MAX_ROWS / 64)) >= 0;)
        node->shared[i] += ones;
}

/* Gives the current class one more than its largest value, so that stepping down comes next. */
static void enter(const matrix_search *t, matrix_node *node, int depth) {
    column_class *c = &node->classes[node->current];
    int most = c->tight && !set_has(c->rows, depth - 1) ? 0 : c->most;
    c->least = c->base;
    if (t->row_sum >= 0) {
        most = min_int(most, t->row_sum - node->total - c->base_after);
        c->least = max_int(c->least, t->row_sum - node->total - c->most_after);
    }
    for (int i = -1; (i = set_next(c->rows, i + 1, MAX_ROWS / 64)) >= 0;)
        most = min_int(most, t->most_shared - node->shared[i]);
    c->ones = 0;
    add_ones(node, c, most + 1);
}

/* When rows descend, the next has a one in the first column that still needs one. */
static void restart(const matrix_search *t, matrix_node *node, int depth) {
    bool leading = t->canonical && t->column_sum >= 0;
    for (column_class *c = node->classes; c < node->classes + node->class_count; c++) {
        int missing = t->column_sum < 0 ? -1 : t->column_sum - c->sum;
        c->most = missing ? c->size : 0;
        c->base = missing >= t->row_count - depth ? c->size : leading && missing && c->size;
        leading &= !missing;
    }
    for (int i = node->class_count - 1, base = 0, most = 0; i >= 0; i--) {
        node->classes[i].base_after = base;
        node->classes[i].most_after = most;
        base += node->classes[i].base;
        most += node->classes[i].most;
    }
    memset(node->shared, 0, (size_t)depth * sizeof *node->shared);
    node->current = node->total = 0;
    node->produced = 0;
    node->classes->tight = t->canonical && depth;
    enter(t, node, depth);
}

static child_kind next_row(const matrix_search *t, matrix_node *node, int depth, watch *timer) {
    while (node->current >= 0) {
        if (must_stop(timer, 10 + depth))
            return HALTED;
        column_class *c = &node->classes[node->current];
        if (c->ones <= c->least) {
            add_ones(node, c, -c->ones);
            node->current--;
            continue;
        }
        add_ones(node, c, -1);
        if (node->current == node->class_count - 1)
            return INNER;
        c[1].tight = c->tight && c->ones == (set_has(c->rows, depth - 1) ? c->size : 0);
        node->current++;
        enter(t, node, depth);
    }
    return NO_CHILD;
}

static void place_row(matrix_search *t, const matrix_node *from, matrix_node *to, int depth) {
    word *row = t->rows + depth * WORDS(t);
    set_clear(row, WORDS(t));
    column_class *next = to->classes;
    for (const column_class *c = from->classes; c < from->classes + from->class_count; c++) {
        for (int w = c->first >> 6; 64 * w < c->first + c->ones; w++)
            row[w] |= range_mask(c->first, c->first + c->ones, w);
        if (c->ones) {
            *next = *c;
            next->size = c->ones;
            next->sum++;
            set_add(next++->rows, depth);
        }
        if (c->ones < c->size || !c->size) {
            *next = *c;
            next->first += c->ones;
            next++->size -= c->ones;
        }
    }
    to->class_count = (int)(next - to->classes);
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    matrix_search *t = s->state;
    matrix_node *node = &t->node[depth];
    if (!node->class_count) /* the sums disagree */
        return NO_CHILD;
    if (!t->row_count)
        return *key ? NO_CHILD : OBJECT;
    if (node->produced > *key + 1 || (node->current < 0 && node->produced > *key))
        restart(t, node, depth);
    for (; node->produced <= *key; node->produced++) {
        child_kind kind = next_row(t, node, depth, timer);
        if (kind != INNER)
            return kind;
    }
    place_row(t, node, node + 1, depth);
    assert(t->row_sum < 0 || set_size(t->rows + depth * t->words, t->words) == t->row_sum);
    bool last = depth + 1 == t->row_count;
    verdict result = t->canonical ? row_orders_test(&t->orders, t->rows, depth + 1,
                                                    t->column_sum < 0 ? MAX_ROWS : t->column_sum,
                                                    last ? DECIDE : TRY_TO_BEAT, timer)
                                  : CANONICAL;
    if (result != CANONICAL)
        return result == BEATEN ? EMPTY : HALTED;
    if (!last)
        restart(t, node + 1, depth + 1);
    return last ? OBJECT : INNER;
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const matrix_search *t = s->state;
    for (int i = 0; i < min_int(depth, t->row_count); i++)
        set_unpack(t->rows + i * WORDS(t), t->columns, cells + i * t->columns);
}

status VARIANT(make_incidence)(search *s, arguments *input) {
    int rows = number_in(input, "rows", 0, MAX_ROWS);
    int columns = number_in(input, "columns", 0, MAX_COLUMNS);
    matrix_search given = {.row_count = rows,
                           .columns = columns,
                           .row_sum = number_in(input, "row_sum", -1, MAX_COLUMNS + 1),
                           .column_sum = number_in(input, "column_sum", -1, MAX_COLUMNS + 1),
                           .most_shared = number_in(input, "most_shared", 0, MAX_COLUMNS + 1),
                           .words = words_for(columns),
                           .canonical = flag_in(input, "canonical")};
    if (input->faulty)
        return BAD_INPUT;
    if (!fits_variant(columns))
        return OTHER_WIDTH;
    matrix_search *t = POOL_NEW(&s->memory, matrix_search, 1);
    if (!t)
        return NO_MEMORY;
    *t = given;
    t->node = POOL_NEW(&s->memory, matrix_node, rows + 1);
    t->rows = POOL_NEW(&s->memory, word, rows * t->words);
    for (int depth = 0; depth <= rows && !s->memory.failed; depth++)
        t->node[depth].classes = POOL_NEW(&s->memory, column_class, columns + 1);
    row_orders_init(&t->orders, rows, columns, &s->memory);
    if (s->memory.failed)
        return NO_MEMORY;
    t->node->classes->size = columns;
    t->node->class_count =
        (!columns || t->column_sum <= rows) &&
        (min_int(t->row_sum, t->column_sum) < 0 || rows * t->row_sum == columns * t->column_sum);
    restart(t, t->node, 0);
    s->state = t;
    s->cells = rows * columns;
    s->max_depth = rows + 1;
    s->child = child;
    s->write = s->write_known = write_matrix;
    return OK;
}
