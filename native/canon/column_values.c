/* The canonicity test of a table whose values may be renamed in each column separately, as in an
 * orthogonal array or a code. Rows and columns are permuted too.
 *
 * Arguments: `rows`, `columns` and `values`, along which the cells are one-hot. With `flips`
 * there are two values, which may also be exchanged in each row, as in a Hadamard matrix.
 *
 * In the largest table, each column names its values in the order in which they first appear, and
 * the columns are sorted. So the walk places the rows, and keeps classes of columns that look alike
 * so far. In a class, a name belongs to the row that first had it, and a further row has that name
 * where it agrees with that row. With flips, each row is two items, and is followed by its twin.
 * A partial table is judged by its complete rows. */
#include "canon/cosets.h"
#include "canon/tie_walk.h"
#include "digraph.h"
#include "variant.h"

enum { MOST_ITEMS = 2 * MAX_TABLE_ROWS };

/* The names in one class of columns, each as the depth of the row that first had it. */
typedef struct {
    int count;
    uint16_t depth[MAX_TABLE_VALUES];
    uint8_t
        own[MAX_TABLE_VALUES + 1]; /* how many columns of the given row have each, or a new one */
} names;

typedef struct {
    int class_count;
    word classes[64 + 1];
    names names[64];
} level;

typedef struct {
    tie_walk walk;
    int rows, columns, values, flips;
    word *has;   /* by item and value: the columns that have it */
    word *agree; /* by two items: the columns in which they have the same value */
    int items, loaded;
    level *levels;
    bool unsorted; /* whether the given table does not have the form above */
    int32_t *witness;
    uint32_t *factors;
    canoniser canoniser;
} table;

static inline word agreement(const table *t, int item, int depth) {
    return t->agree[item * t->items + t->walk.order[depth]];
}

static void follow(tie_walk *walk, int depth) {
    table *t = (table *)walk;
    if (depth & t->flips)
        return;
    level *here = &t->levels[depth >> t->flips], *next = here + 1;
    next->class_count = 0;
    for (int c = 0, offset = 0; c < here->class_count; c++) {
        names *n = &here->names[c];
        word rest = here->classes[c];
        for (int name = 0; name <= n->count; name++) {
            word part = name < n->count ? rest & agreement(t, depth, n->depth[name]) : rest;
            rest ^= part;
            if (!(n->own[name] = (uint8_t)popcount(part)))
                continue;
            t->unsorted |= part != range_mask(offset, offset + n->own[name], 0) ||
                           part & ~t->has[depth * t->values + name];
            offset += n->own[name];
            names *heir = &next->names[next->class_count++];
            *heir = *n;
            if (name == n->count)
                heir->depth[heir->count++] = (uint16_t)depth;
        }
    }
}

static int find_ties(tie_walk *walk, int depth, uint16_t *restrict ties) {
    const table *t = (table *)walk;
    if (t->unsorted)
        return larger_item(depth);
    if (depth & t->flips) {
        ties[0] = walk->order[depth - 1] ^ 1;
        return 1;
    }
    const level *here = &t->levels[depth >> t->flips];
    int count = 0;
    for (int place = depth; place < walk->count; place++) {
        int item = walk->order[place], lead = 0;
        for (int c = 0; c < here->class_count && !lead; c++) {
            const names *n = &here->names[c];
            for (int name = 0, end = min_int(n->count, t->values - 1); name < end && !lead; name++)
                lead =
                    popcount(here->classes[c] & agreement(t, item, n->depth[name])) - n->own[name];
        }
        if (lead > 0)
            return larger_item(item);
        ties[count] = (uint16_t)item;
        count += !lead;
    }
    return count;
}

static void place(tie_walk *walk, int depth, int item) {
    table *t = (table *)walk;
    if (depth & t->flips)
        return;
    level *here = &t->levels[depth >> t->flips];
    word *to = here[1].classes;
    for (int c = 0; c < here->class_count; c++) {
        const names *n = &here->names[c];
        word rest = here->classes[c];
        for (int name = 0; name < n->count; name++) {
            rest ^= *to = rest & agreement(t, item, n->depth[name]);
            to += *to != 0;
        }
        to += (*to = rest) != 0;
    }
}

static int value_at(const table *t, int item, int column) {
    int value = 0;
    while (!(t->has[item * t->values + value] >> column & 1))
        value++;
    return value;
}

/* Names the values and sorts the columns, for the rows up to the one that is larger. */
static void note_witness(table *t) {
    int count = (t->walk.better_at >> t->flips) + 1, items[MOST_ITEMS];
    bool used[MOST_ITEMS] = {0};
    for (int r = 0; r < count; r++)
        used[(items[r] = t->walk.better[r << t->flips]) >> t->flips] = true;
    for (int r = 0, next = count; r < t->rows; r++)
        if (!used[r])
            items[next++] = r << t->flips;
    uint8_t named[64][MAX_TABLE_VALUES], spelled[64][MOST_ITEMS], order[64];
    for (int column = 0; column < t->columns; column++) {
        uint8_t name_of[MAX_TABLE_VALUES] = {0}, next = 0; /* counted from 1 */
        for (int r = 0; r < count + t->values; r++) {
            int value = r < count ? value_at(t, items[r], column) : r - count;
            if (!name_of[value]) {
                named[column][next] = (uint8_t)value;
                name_of[value] = ++next;
            }
            if (r < count)
                spelled[column][r] = name_of[value];
        }
        int at = column;
        for (; at && memcmp(spelled[order[at - 1]], spelled[column], (size_t)count) > 0; at--)
            order[at] = order[at - 1];
        order[at] = (uint8_t)column;
    }
    int32_t *witness = t->witness;
    for (int r = 0; r < t->rows; r++)
        for (int j = 0; j < t->columns; j++)
            for (int name = 0; name < t->values; name++)
                *witness++ = ((items[r] >> t->flips) * t->columns + order[j]) * t->values +
                             (named[order[j]][name] ^ (items[r] & t->flips));
}

/* Reads the leading rows that are complete and one-hot, and returns their number. */
static int load(table *t, const uint8_t *cells) {
    int row = 0;
    for (; row < t->rows; row++) {
        word has[MAX_TABLE_VALUES], seen = 0, faults = 0;
        set_clear(has, t->values);
        for (int column = 0; column < t->columns; column++)
            for (int value = 0; value < t->values; value++, cells++) {
                has[value] |= (word)(*cells & 1) << column;
                faults |= *cells & UNSET;
            }
        for (int value = 0; value < t->values; seen |= has[value++])
            faults |= seen & has[value];
        if (faults || seen != all_vertices(t->columns))
            break;
        int first = row << t->flips;
        if (first < t->loaded &&
            !memcmp(has, t->has + first * t->values, sizeof(word) * (size_t)t->values))
            continue;
        t->loaded = first + 1 + t->flips;
        for (int item = first; item < t->loaded; item++) {
            for (int value = 0; value < t->values; value++)
                t->has[item * t->values + value] = has[value ^ (item & t->flips)];
            for (int other = 0; other <= item; other++) {
                word same = 0;
                for (int value = 0; value < t->values; value++)
                    same |= t->has[item * t->values + value] & t->has[other * t->values + value];
                t->agree[item * t->items + other] = t->agree[other * t->items + item] = same;
            }
        }
    }
    return row;
}

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    table *t = c->state;
    int rows = load(t, cells), items = rows << t->flips;
    t->unsorted = false;
    verdict result = tie_walk_run(&t->walk, items, (t->columns + 4 * items) >> t->flips,
                                  rows < t->rows ? TRY_TO_BEAT : DECIDE, timer);
    if (result == BEATEN)
        note_witness(t);
    c->witness = t->witness;
    return result;
}

static int stage(const canon *c, int prefix) {
    const table *t = c->state;
    return prefix / (t->columns * t->values);
}

/* Besides the rows, equal columns can be exchanged, and so can the values that a column lacks. */
static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    table *t = c->state;
    status result =
        load(t, cells) < t->rows ? BAD_INPUT : canonise(c, &t->canoniser, cells, NULL, timer);
    if (result != OK)
        return result;
    memcpy(t->factors, t->walk.orbit_size, (size_t)t->items * sizeof *t->factors);
    c->factor_count = t->items;
    const level *last = &t->levels[t->rows];
    for (int i = 0; i < last->class_count; i++)
        for (int size = popcount(last->classes[i]); size; size--) {
            t->factors[c->factor_count++] = (uint32_t)size;
            for (int lacking = t->values - last->names[i].count; lacking > 1; lacking--)
                t->factors[c->factor_count++] = (uint32_t)lacking;
        }
    c->factors = t->factors;
    return OK;
}

status VARIANT(make_column_values)(canon *c, arguments *input) {
    table shape = {.walk = {.find_ties = find_ties, .place = place, .follow = follow},
                   .rows = number_in(input, "rows", 1, MAX_TABLE_ROWS),
                   .columns = number_in(input, "columns", 1, MAX_TABLE_COLUMNS),
                   .values = number_in(input, "values", 1, MAX_TABLE_VALUES),
                   .flips = flag_in(input, "flips")};
    if (input->faulty || (shape.flips && shape.values != 2))
        return BAD_INPUT;
    shape.items = shape.rows << shape.flips;
    c->cells = shape.rows * shape.columns * shape.values;
    table *t = POOL_NEW(&c->memory, table, 1);
    if (!t)
        return NO_MEMORY;
    *t = shape;
    tie_walk_init(&t->walk, t->items, &c->memory);
    canoniser_init(&t->canoniser, c->cells, &c->memory);
    t->has = POOL_NEW(&c->memory, word, t->items * t->values);
    t->agree = POOL_NEW(&c->memory, word, t->items * t->items);
    t->levels = POOL_NEW(&c->memory, level, t->rows + 1);
    t->witness = POOL_NEW(&c->memory, int32_t, c->cells);
    t->factors = POOL_NEW(&c->memory, uint32_t, t->items + t->columns * t->values);
    if (c->memory.failed)
        return NO_MEMORY;
    t->levels[0].class_count = 1;
    t->levels[0].classes[0] = all_vertices(t->columns);
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = t;
    return OK;
}
