/* The solutions of one problem of search/cover/exact_cover.h.
 *
 * Arguments: `first`, `item`, `weight`, `most` and `demand` as there, a bound on the options in a
 * solution as `most_taken`, options that are `given` from the start, and `elements` that permute
 * the options. An option has `most` cells, of which as many are 1 as it is taken. But if there are
 * `blocks`, each option is a block of so many `points`, and the cells are the incidence matrix.
 *
 * The root of the search has one child, which is the root of the problem. */
#include "search/cover/exact_cover.h"
#include "variant.h"

typedef struct {
    exact_cover cover;
    int_array given, blocks, elements;
    int points, columns;
    int32_t *first_cell;
} cover_search;

static int image(const exact_cover *c, int element, int option) {
    return ((const cover_search *)c)
        ->elements.at[(size_t)element * (size_t)c->options + (size_t)option];
}

static child_kind begin(cover_search *t, watch *timer) {
    exact_cover *c = &t->cover;
    cover_go_back(c, 0);
    cover_node *root = cover_begin(c);
    if (!root)
        return HALTED;
    for (size_t i = 0; i < t->given.size; i++)
        if (c->taken_count == c->most_taken || !set_has(root->left, t->given.at[i]))
            return EMPTY;
        else
            cover_take(c, root, t->given.at[i]);
    return cover_finish_root(c, timer);
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    cover_search *t = s->state;
    if (!depth)
        return *key ? NO_CHILD : begin(t, timer);
    child_kind kind = cover_child(&t->cover, depth - 1, *key, timer);
    return kind == OBJECT && !cover_stabiliser(&t->cover, timer) ? EMPTY : kind;
}

static uint64_t key_count(const search *s, int depth) {
    return depth ? (uint64_t)((const exact_cover *)s->state)->nodes[depth - 1].choices : 1;
}

static void write_copies(const search *s, int depth, uint8_t *cells) {
    const cover_search *t = s->state;
    memset(cells, 0, (size_t)s->cells);
    for (int i = 0; i < t->cover.nodes[depth - 1].taken; i++)
        memset(cells + t->first_cell[t->cover.taken[i]], 1,
               (size_t)t->cover.copies[t->cover.taken[i]]);
}

/* The columns come in the order of the options. */
static void write_incidences(const search *s, int depth, uint8_t *cells) {
    const cover_search *t = s->state;
    const int32_t *taken = t->cover.taken;
    int count = t->cover.nodes[depth - 1].taken, size = (int)t->blocks.size / t->cover.options;
    memset(cells, 0, (size_t)s->cells);
    for (int i = 0; i < count; i++) {
        int column = 0;
        for (int j = 0; j < count; j++)
            column += taken[j] < taken[i] || (taken[j] == taken[i] && j < i);
        for (int p = 0; p < size; p++)
            cells[t->blocks.at[taken[i] * size + p] * t->columns + column] = 1;
    }
}

status VARIANT(make_cover_search)(search *s, arguments *input) {
    cover_search *t = POOL_NEW(&s->memory, cover_search, 1);
    if (!t)
        return NO_MEMORY;
    int_array demand = array_in(input, "demand", 0, INT32_MAX),
              most = array_in(input, "most", 0, INT32_MAX);
    int options = (int)most.size, items = (int)demand.size;
    int_array item = array_in(input, "item", 0, items - 1),
              weight = array_in(input, "weight", 1, INT32_MAX);
    int_array first = array_in(input, "first", 0, (int64_t)item.size);
    t->given = array_in(input, "given", 0, options - 1);
    t->elements = array_in(input, "elements", 0, options - 1);
    t->points = number_in(input, "points", 0, MAX_ROWS);
    t->blocks = array_in(input, "blocks", 0, t->points - 1);
    t->columns = number_in(input, "most_taken", 0, INT32_MAX - 2);
    if (input->faulty || first.size != most.size + 1 || weight.size != item.size)
        return BAD_INPUT;
    t->cover =
        (exact_cover){options,       items,
                      first.at,      item.at,
                      weight.at,     most.at,
                      demand.at,     .order = options ? (int)(t->elements.size / most.size) : 0,
                      .image = image};
    t->first_cell = POOL_NEW(&s->memory, int32_t, options + 1);
    int32_t *heaviest = POOL_NEW(&s->memory, int32_t, items);
    if (s->memory.failed)
        return NO_MEMORY;
    size_t levels = (size_t)items;
    for (size_t i = 0; i < item.size; i++)
        for (; heaviest[item.at[i]] + 1 < weight.at[i]; levels++)
            heaviest[item.at[i]]++;
    for (int option = 0; option < options; option++)
        t->first_cell[option + 1] = t->first_cell[option] + most.at[option];
    s->cells = t->points ? t->points * t->columns : t->first_cell[options];
    s->max_depth = t->columns + 2, s->state = t;
    s->child = child, s->key_count = key_count;
    s->write = t->points ? write_incidences : write_copies;
    return cover_open(&t->cover, options, items, levels, t->columns, &s->memory) ? OK : NO_MEMORY;
}
