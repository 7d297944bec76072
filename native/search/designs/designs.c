/* Block designs, a row of the incidence matrix at a time, after Ivanov and Faradzhev.
 *
 * Arguments: `v`, `k`, whether designs must be `simple` and `canonical`, and the `blocks_through`
 * any 0, 1, ... t points, which are left out if they are not whole numbers.
 *
 * The node at depth w has w rows, with its columns in descending order (Proposition 2). Its
 * children come in descending order, and a child's key is its place among them.
 * Invariant: if a node has a list of candidates, every later row of a design below it is, counted
 * by the node's column classes, in that list. Up to symmetry this need hold only for canonical
 * designs, whose rows descend and whose leading rows are canonical (Proposition 1).
 *
 * What is dropped from the lists decides the keys. So the root has two sets of keys, which lead to
 * the same designs. A new search takes those from LEAN_TREE on, whose tree drops less and refines
 * its candidates late. The keys from 0 are for labelled designs, and for the checkpoints of earlier
 * releases, whose pieces are paths of those keys. */
#include <stdlib.h>

#include "canon/row_orders.h"
#include "search/designs/design_balance.h"
#include "search/search.h"

/* A canonicity test costs far more than a node, and pays only where it can save many nodes. */
enum {
    TEST_CANDIDATES = 150,  /* an inner node is tested if it has this many candidates */
    TEST_CHILDREN = 20,     /* ... or, in the lean tree, this many children */
    SIFT_ROWS = 6,          /* every candidate is tested below a node with at most this many rows */
    LEAN_SIFT_ROWS = 5,     /* ... or this many in the lean tree */
    SIFT_CANDIDATES = 4096, /* ... and at most this many candidates */
    SOLVE_STEPS = 500000,   /* spent on listing candidates from nothing, before going without */
};

typedef struct {
    columns columns;
    int leading;  /* the first unfinished column */
    bool partial; /* whether the parent's other candidates are still to be refined into the list */
    bool listed;
    row_list candidates; /* if listed: the children first, in order, then the other candidates */
    size_t children;
    row_system system; /* if not: the children one at a time ... */
    uint64_t solved;   /* ... of which this many have been produced */
} design_node;

typedef struct {
    design design;
    bool admissible, simple, canonical, lean;
    design_node *node;
    row_orders orders;
    int beaten_rows; /* the matrix is known not to be canonical from this many rows on */
} design_search;

static inline word *listed_row(const design *d, const row_list *list, size_t index) {
    return list->rows + index * (size_t)WORDS(d);
}

static void find_forced(const design *d, columns *c) {
    int enough = d->k - (d->v - c->placed) + 1;
    for (int w = 0; w < WORDS(d); w++)
        c->forced[w] =
            enough > 0 ? ~c->at_least[enough * WORDS(d) + w] & range_mask(0, d->b, w) : 0;
}

static void place_row(design *d, const columns *before, columns *after, const word *row) {
    int words = WORDS(d);
    set_copy(d->rows + before->placed * words, row, words);
    for (int w = 0; w < words; w++) {
        after->last[w] = before->last[w] | run_ends(d, row, before->last, w);
        for (int z = 1; z <= d->k; z++)
            after->at_least[z * words + w] =
                before->at_least[z * words + w] | (before->at_least[(z - 1) * words + w] & row[w]);
    }
    if (after->placed < d->v)
        find_forced(d, after);
}

/* Whether each class has no more columns than there are ways to finish one of them. */
static bool can_be_simple(const design *d, const columns *c) {
    int words = WORDS(d), remaining = d->v - c->placed;
    for (int first = 0, stop; first < d->b; first = stop) {
        stop = set_next(c->last, first, words) + 1;
        if (stop - first == 1)
            continue;
        int missing = d->k;
        while (missing && set_has(c->at_least + (d->k - missing + 1) * words, first))
            missing--;
        int ways = 1;
        for (int i = 0; i < min_int(missing, remaining - missing) && ways < stop - first; i++)
            ways = ways * (remaining - i) / (i + 1);
        if (ways < stop - first)
            return false;
    }
    return true;
}

/* Proposition 10: the candidates must offer each unfinished column a one, and each unforced
 * column a zero. A candidate with no run that stops inside a class stands for one row only, so if
 * all are like that, they must be enough in number, and so must their ones in each column. */
static bool candidates_suffice(const design *d, const columns *c, const row_list *list) {
    enum { COUNTED = 4 };
    int words = WORDS(d);
    bool counts_suffice = list->count >= (size_t)(d->v - c->placed);
    word flexible = 0, carry = 1;
    for (int w = 0; w < words; w++) {
        word ones[COUNTED] = {0}, everywhere = ~(word)0; /* ones[m]: columns with more than m */
        for (size_t i = 0; i < list->count; i++) {
            const word *row = listed_row(d, list, i);
            for (int m = COUNTED - 1; m > 0; m--)
                ones[m] |= ones[m - 1] & row[w];
            ones[0] |= row[w];
            everywhere &= row[w];
            flexible |= run_ends(d, row, c->last, w);
        }
        word all = range_mask(0, d->b, w), firsts = (c->last[w] << 1 | carry) & all;
        carry = c->last[w] >> 63;
        if ((firsts & ~full_columns(d, c)[w] & ~ones[0]) |
            (c->last[w] & ~c->forced[w] & everywhere))
            return false;
        for (int m = 0; m < min_int(COUNTED, d->k); m++)
            counts_suffice &= !(all & ~c->at_least[(d->k - m) * words + w] & ~ones[m]);
    }
    return counts_suffice || flexible || d->v == d->k; /* only then can a row recur */
}

/* The same for a partial list, which must at least be able to finish the leading column. */
static bool children_suffice(const design *d, const design_node *node) {
    const row_list *list = &node->candidates;
    int ones = d->k - (int)(list->count < (size_t)d->k ? list->count : (size_t)d->k);
    if (set_has(node->columns.at_least + ones * WORDS(d), node->leading))
        return true;
    word flexible = 0;
    for (size_t i = 0; i < list->count; i++)
        for (int w = 0; w < WORDS(d); w++)
            flexible |= run_ends(d, listed_row(d, list, i), node->columns.last, w);
    return flexible || d->v == d->k;
}

static inline void swap_rows(const design *d, word *a, word *b) {
    for (int w = 0; w < WORDS(d); w++) {
        word kept = a[w];
        a[w] = b[w];
        b[w] = kept;
    }
}

/* Moves the rows with a one in `column` to the front, and returns their number. */
static size_t partition_rows(const design *d, word *rows, size_t count, int column) {
    size_t ones = 0, words = (size_t)WORDS(d);
    for (size_t i = 0; i < count; i++) {
        bool one = set_has(rows + i * words, column);
        swap_rows(d, rows + ones * words, rows + i * words);
        ones += one;
    }
    return ones;
}

/* Radix exchange, on the first column in which the rows differ. */
static void sort_rows(const design *d, word *rows, size_t count) {
    int words = WORDS(d);
    while (count > 1) {
        word differ = 0;
        int w = -1;
        while (!differ && ++w < words)
            for (size_t i = 1; i < count; i++)
                differ |= rows[w] ^ rows[i * (size_t)words + (size_t)w];
        size_t ones = partition_rows(d, rows, count, 64 * w + lowest_bit(differ));
        sort_rows(d, rows, ones);
        rows += ones * (size_t)words;
        count -= ones;
    }
}

static int first_unfinished(const design *d, const columns *c) {
    int w = 0;
    while (!~full_columns(d, c)[w])
        w++;
    return 64 * w + lowest_bit(~full_columns(d, c)[w]);
}

static rows_result solve_rows(design_search *t, design_node *node, watch *timer) {
    const design *d = &t->design;
    int64_t steps = SOLVE_STEPS;
    rows_result result;
    node->candidates.count = 0;
    row_system_start(&node->system, d, &node->columns, t->canonical, false);
    while ((result = row_system_next(&node->system, d, &steps, timer)) == ROWS_OK &&
           (result = row_list_push(d, &node->candidates, node->system.row)) == ROWS_OK)
        continue;
    return result == ROWS_END ? ROWS_OK : result;
}

static void restart_system(design_search *t, design_node *node) {
    row_system_start(&node->system, &t->design, &node->columns, t->canonical, t->canonical);
    node->solved = 0;
}

/* Tests the first `rows` rows. A witness that needs fewer of them condemns an ancestor too. */
static child_kind test_rows(design_search *t, int rows, child_kind kind, watch *timer) {
    const design *d = &t->design;
    verdict result = row_orders_test(&t->orders, d->rows, rows, d->k,
                                     kind == OBJECT ? DECIDE : TRY_TO_BEAT, timer);
    if (result != BEATEN)
        return result == CANONICAL ? kind : HALTED;
    int needed = t->orders.walk.better_at;
    for (int i = 0; i <= t->orders.walk.better_at; i++)
        needed = max_int(needed, t->orders.walk.better[i]);
    t->beaten_rows = needed + 1;
    return EMPTY;
}

/* Proposition 8: a candidate that lets the rows before it be enlarged is no row of any canonical
 * design below this node. */
static bool drop_spoilers(design_search *t, design_node *node, watch *timer) {
    design *d = &t->design;
    row_list *list = &node->candidates;
    int placed = node->columns.placed;
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        set_copy(d->rows + placed * WORDS(d), listed_row(d, list, i), WORDS(d));
        verdict result = row_orders_test(&t->orders, d->rows, placed + 1, d->k, TRY_TO_BEAT, timer);
        if (result == UNDECIDED)
            return false;
        if (result == CANONICAL || t->orders.walk.better_at == placed)
            set_copy(listed_row(d, list, kept++), listed_row(d, list, i), WORDS(d));
    }
    list->count = kept;
    return true;
}

/* Finishes a node whose candidates were sought with the given result. */
static void order_children(design_search *t, design_node *node, rows_result found) {
    const design *d = &t->design;
    row_list *list = &node->candidates;
    node->listed = found == ROWS_OK;
    if (!node->listed) {
        node->partial = false;
        restart_system(t, node);
        return;
    }
    /* When rows descend, the next one has a one in the first unfinished column. */
    node->children =
        t->canonical ? partition_rows(d, list->rows, list->count, node->leading) : list->count;
    sort_rows(d, list->rows, node->children);
}

/* Adds to a node's list what becomes of some of its parent's candidates. */
static rows_result inherit(const design *d, design_node *node, size_t first, size_t stop,
                           watch *timer) {
    const design_node *parent = node - 1;
    return refine_rows(d, &parent->columns, &node->columns,
                       listed_row(d, &parent->candidates, first), stop - first, &node->candidates,
                       timer);
}

/* Makes a partial list whole. The children stay at its front. */
static rows_result complete_list(const design *d, design_node *node, watch *timer) {
    if (!node->partial)
        return ROWS_OK;
    size_t count = node->candidates.count;
    rows_result result = complete_list(d, node - 1, timer);
    if (result == ROWS_OK)
        result = inherit(d, node, node[-1].children, node[-1].candidates.count, timer);
    if ((node->partial = result != ROWS_OK))
        node->candidates.count = count;
    return result;
}

/* Propositions 5 and 7: up to symmetry, only candidates not above the one placed carry on. While
 * the leading column stays the same, only the parent's children can become children. */
static rows_result list_candidates(design_search *t, design_node *node, size_t index,
                                   watch *timer) {
    const design *d = &t->design;
    design_node *parent = node - 1;
    if (!parent->listed)
        return solve_rows(t, node, timer);
    node->candidates.count = 0;
    if (node->partial)
        return inherit(d, node, index, parent->children, timer);
    rows_result result = complete_list(d, parent, timer);
    return result != ROWS_OK
               ? result
               : inherit(d, node, t->canonical ? index : 0, parent->candidates.count, timer);
}

/* Builds the node below `parent` for its child number `index`, whose row is placed. */
static child_kind expand(search *s, design_node *parent, size_t index, watch *timer) {
    design_search *t = s->state;
    const design *d = &t->design;
    design_node *node = parent + 1;
    int placed = node->columns.placed;
    bool sifts = t->canonical && placed <= (t->lean ? LEAN_SIFT_ROWS : SIFT_ROWS);
    node->leading = first_unfinished(d, &node->columns);
    node->partial =
        t->lean && !sifts && d->strength == 2 && parent->listed && node->leading == parent->leading;
    /* A node whose list will be costly is tested before that is made, and any other after. */
    bool tests = t->canonical && !s->seeking;
    bool is_large = !parent->listed ||
                    ((sifts || !t->lean) && parent->candidates.count - index >= TEST_CANDIDATES);
    child_kind kind = tests && is_large ? test_rows(t, placed, INNER, timer) : INNER;
    if (kind != INNER)
        return kind;
    rows_result found = list_candidates(t, node, index, timer);
    if (found == ROWS_OK && d->strength > 2)
        keep_balanced(d, parent->listed ? placed - 1 : 0, placed, &node->candidates, timer);
    if (found == ROWS_HALTED || timer->stopped)
        return HALTED;
    if (found == ROWS_OK &&
        !(node->partial ? children_suffice(d, node)
                        : candidates_suffice(d, &node->columns, &node->candidates)))
        return EMPTY;
    if (found == ROWS_OK && sifts && node->candidates.count <= SIFT_CANDIDATES &&
        !drop_spoilers(t, node, timer))
        return HALTED;
    order_children(t, node, found);
    bool is_fertile = !node->listed || node->children >= TEST_CHILDREN ||
                      node->candidates.count >= TEST_CANDIDATES;
    return tests && t->lean && !is_large && is_fertile ? test_rows(t, placed, INNER, timer) : INNER;
}

#ifndef NDEBUG
/* Whether a row has r ones, and shares lambda of them with each row above it. */
static bool is_balanced(const design *d, int row) {
    const word *own = d->rows + row * WORDS(d);
    for (int other = 0; other < row; other++)
        if (meet_size(own, d->rows + other * WORDS(d), WORDS(d)) != d->lambda)
            return false;
    return set_size(own, WORDS(d)) == d->r;
}
#endif

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    design_search *t = s->state;
    design *d = &t->design;
    design_node *parent = &t->node[depth];
    if (!depth)
        t->lean = t->canonical && *key >= LEAN_TREE;
    uint64_t index = !depth && t->lean ? *key - LEAN_TREE : *key;
    if (!t->admissible || depth >= t->beaten_rows || (parent->listed && index >= parent->children))
        return NO_CHILD;
    t->beaten_rows = d->v + 1;
    if (!parent->listed) {
        if (parent->solved > index + 1)
            restart_system(t, parent);
        for (int64_t steps = INT64_MAX; parent->solved <= index; parent->solved++) {
            rows_result result = row_system_next(&parent->system, d, &steps, timer);
            if (result != ROWS_OK)
                return result == ROWS_END ? NO_CHILD : HALTED;
        }
    }
    place_row(d, &parent->columns, &parent[1].columns,
              parent->listed ? listed_row(d, &parent->candidates, index) : parent->system.row);
    timer->budget -= 8 * d->k * WORDS(d);
    if (!parent->listed &&
        !stays_balanced(d, parent->system.row, 1, 0, d->strength > 2 ? depth : 0, timer))
        return EMPTY;
    assert(is_balanced(d, depth));
    if (t->simple && !can_be_simple(d, &parent[1].columns))
        return EMPTY;
    if (depth + 1 < d->v)
        return expand(s, parent, index, timer);
    return t->canonical ? test_rows(t, d->v, OBJECT, timer) : OBJECT;
}

static uint64_t key_count(const search *s, int depth) {
    const design_node *node = &((const design_search *)s->state)->node[depth];
    return node->listed ? node->children : 0;
}

static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const design *d = &((const design_search *)s->state)->design;
    for (int i = 0; i < depth; i++)
        set_unpack(d->rows + i * WORDS(d), d->b, cells + i * d->b);
}

static void release(search *s) {
    design_search *t = s->state;
    for (int w = 0; w <= t->design.v; w++)
        free(t->node[w].candidates.rows);
}

static void allocate(design_search *t, pool *memory) {
    design *d = &t->design;
    d->rows = POOL_NEW(memory, word, d->v * d->words);
    t->node = POOL_NEW(memory, design_node, d->v + 1);
    for (int placed = 0; placed <= d->v && !memory->failed; placed++) {
        columns *c = &t->node[placed].columns;
        *c = (columns){placed, POOL_NEW(memory, word, d->words),
                       POOL_NEW(memory, word, (d->k + 1) * d->words),
                       POOL_NEW(memory, word, d->words)};
        for (int w = 0; w < d->words && !memory->failed; w++)
            c->at_least[w] = range_mask(0, d->b, w);
        row_system_init(&t->node[placed].system, d, placed, memory);
    }
    row_orders_init(&t->orders, d->v, d->b, memory);
}

status VARIANT(make_designs)(search *s, arguments *input) {
    int v = number_in(input, "v", 2, MAX_ROWS), k = number_in(input, "k", 2, v);
    bool simple = flag_in(input, "simple"), canonical = flag_in(input, "canonical");
    int_array lambdas = array_in(input, "blocks_through", 1, MAX_COLUMNS);
    bool admissible = lambdas.size > 2;
    int b = admissible ? lambdas.at[0] : 0, r = admissible ? lambdas.at[1] : 0;
    int lambda = admissible ? lambdas.at[2] : 0;
    if (input->faulty || r * (k - 1) != lambda * (v - 1) || b * k != v * r)
        return BAD_INPUT;
    if (!fits_variant(b))
        return OTHER_WIDTH;
    design_search *t = POOL_NEW(&s->memory, design_search, 1);
    if (!t)
        return NO_MEMORY;
    *t = (design_search){
        .design = {v, b, r, k, lambda, words_for(b), (int)lambdas.size - 1, lambdas.at, NULL},
        .admissible = admissible,
        .simple = simple,
        .canonical = canonical,
        .beaten_rows = v + 1,
    };
    allocate(t, &s->memory);

    if (s->memory.failed)
        return NO_MEMORY;
    if (admissible) {
        set_add(t->node->columns.last, b - 1);
        find_forced(&t->design, &t->node->columns);
        restart_system(t, t->node);
    }
    s->state = t;
    s->cells = v * b;
    s->max_depth = v;
    s->first_key = canonical ? LEAN_TREE : 0;
    s->child = child;
    s->key_count = key_count;
    s->write = s->write_known = write_matrix;
    s->release = release;
    return OK;
}
