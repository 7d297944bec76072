/* The canonicity test of a matrix of cells under all row and column permutations.
 *
 * Arguments: `rows` and `columns`. Columns are unordered, so the stabiliser counts permutations of
 * the rows alone, unless `ordered_columns` is set. `group_start` and `group_size` of
 * canon/row_orders.h are optional.
 *
 * A partial matrix is judged by its leading complete rows, which in a canonical matrix are
 * canonical (Ivanov and Faradzhev, Proposition 1). */
#include "canon/row_orders.h"

typedef struct {
    int row_count, columns, words;
    int column_sum; /* the largest among the rows loaded */
    word *rows;
    uint32_t *factors; /* if column permutations count */
    int32_t *column_order, *spare, *witness;
    row_orders orders;
} matrix;

/* Packs the leading complete rows and returns their number. */
static int load(matrix *m, const uint8_t *cells) {
    const uint8_t *unset = memchr(cells, UNSET, (size_t)(m->row_count * m->columns));
    int complete = unset ? (int)(unset - cells) / m->columns : m->row_count;
    set_clear(m->rows, complete * WORDS(m));
    m->column_sum = 0;
    for (int j = 0; j < m->columns; j++) {
        int sum = 0;
        for (int i = 0; i < complete; i++) {
            word one = cells[i * m->columns + j] & 1;
            m->rows[i * WORDS(m) + (j >> 6)] |= one << (j & 63);
            sum += (int)one;
        }
        m->column_sum = max_int(m->column_sum, sum);
    }
    return complete;
}

/* Sorts the columns by the first `count` rows of `order`: a stable radix sort, last row first.
 * Returns whether any column moved. */
static bool sort_columns(matrix *m, const uint16_t *order, int count) {
    for (int j = 0; j < m->columns; j++)
        m->column_order[j] = j;
    for (int i = count - 1; i >= 0; i--) {
        const word *row = m->rows + order[i] * WORDS(m);
        int ones = 0, zeros = 0;
        for (int j = 0; j < m->columns; j++) {
            int32_t column = m->column_order[j];
            bool one = set_has(row, column);
            m->column_order[ones] = m->spare[zeros] = column;
            ones += one;
            zeros += !one;
        }
        memcpy(m->column_order + ones, m->spare, (size_t)zeros * sizeof *m->spare);
    }
    for (int j = 0; j < m->columns; j++)
        if (m->column_order[j] != j)
            return true;
    return false;
}

/* Orders the rows from this place on so that the groups stay together. */
static void complete_groups(const matrix *m, uint16_t *order, int place) {
    for (; place < m->row_count; place++) {
        int found = place;
        while (!may_stand_at(&m->orders, order, place, order[found]))
            found++;
        uint16_t row = order[found];
        order[found] = order[place], order[place] = row;
    }
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    matrix *m = c->state;
    int complete = load(m, cells);
    m->orders.ties_only = false;
    uint16_t order[MAX_ROWS];
    for (int i = 0; i < m->row_count; i++)
        order[i] = (uint16_t)i;
    if (!sort_columns(m, order, complete)) {
        verdict result = row_orders_test(&m->orders, m->rows, complete, m->column_sum,
                                         complete < m->row_count ? TRY_TO_BEAT : DECIDE, timer);
        if (result != BEATEN)
            return result;
        memcpy(order, m->orders.walk.better, (size_t)complete * sizeof *order);
        if (m->orders.group_start)
            complete_groups(m, order, m->orders.walk.better_at + 1);
        sort_columns(m, order, m->orders.walk.better_at + 1);
    }
    for (int i = 0; i < m->row_count; i++)
        for (int j = 0; j < m->columns; j++)
            m->witness[i * m->columns + j] = order[i] * m->columns + m->column_order[j];
    c->witness = m->witness;
    return BEATEN;
}

static int stage(const canon *c, int prefix) {
    return prefix ? prefix / ((const matrix *)c->state)->columns : 0;
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    matrix *m = c->state;
    int rows = load(m, cells);
    m->orders.ties_only = true;
    verdict result = row_orders_test(&m->orders, m->rows, rows, m->column_sum, DECIDE, timer);
    status outcome = tie_walk_stabiliser(&m->orders.walk, result, c);
    if (outcome != OK || !m->factors)
        return outcome;
    /* Equal columns can be exchanged. Each gives a factor: its place among its equals. */
    memcpy(m->factors, c->factors, (size_t)rows * sizeof *m->factors);
    sort_columns(m, m->orders.walk.order, rows);
    for (int j = 0; j < m->columns; j++) {
        bool repeats = j > 0;
        for (const uint8_t *row = cells; repeats && row < cells + c->cells; row += m->columns)
            repeats = row[m->column_order[j]] == row[m->column_order[j - 1]];
        m->factors[rows + j] = repeats ? m->factors[rows + j - 1] + 1 : 1;
    }
    c->factors = m->factors;
    c->factor_count = rows + m->columns;
    c->generator_count = 0;
    return OK;
}

status VARIANT(make_rows_and_columns)(canon *c, arguments *input) {
    int rows = number_in(input, "rows", 0, MAX_ROWS);
    int columns = number_in(input, "columns", 0, MAX_COLUMNS);
    bool ordered_columns = flag_in(input, "ordered_columns");
    int_array starts = {0}, sizes = {0};
    if (has_argument(input, "group_start"))
        starts = array_in(input, "group_start", 0, rows - 1),
        sizes = array_in(input, "group_size", 1, rows);
    if (input->faulty || (starts.at && (starts.size != (size_t)rows || sizes.size != starts.size)))
        return BAD_INPUT;
    if (!fits_variant(columns))
        return OTHER_WIDTH;
    matrix *m = POOL_NEW(&c->memory, matrix, 1);
    if (!m)
        return NO_MEMORY;
    *m = (matrix){.row_count = rows, .columns = columns, .words = words_for(columns)};
    m->rows = POOL_NEW(&c->memory, word, rows * m->words);
    m->column_order = POOL_NEW(&c->memory, int32_t, columns);
    m->spare = POOL_NEW(&c->memory, int32_t, columns);
    m->witness = POOL_NEW(&c->memory, int32_t, rows * columns);
    if (ordered_columns)
        m->factors = POOL_NEW(&c->memory, uint32_t, rows + columns);
    row_orders_init(&m->orders, rows, columns, &c->memory);
    m->orders.group_start = starts.at, m->orders.group_size = sizes.at;
    c->cells = rows * columns;
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = m;
    return c->memory.failed ? NO_MEMORY : OK;
}
