/* A quick search for one design that is a union of orbits of blocks (Kramer and Mesner, 1976).
 *
 * An orbit is a column that says how often it covers each class of sets of t points, and columns
 * must be found whose sum is lam everywhere. The search branches on the class that the fewest
 * columns can still cover, looks the last column up by its hash, and often starts again in another
 * random order.
 *
 * Where too many orbits fit, it fixes one at random, which leaves room for fewer, and generates
 * them again. It gives up when its budget ends. */
#include <stdlib.h>

#include "literal.h"
#include "orbits/block_orbits.h"

enum { LANE = 16, MOST_BYTES = 1 << 26, MOST_COLUMNS = 1 << 20, LEAST_STEP = 100000 };

typedef struct {
    word hash;
    int size; /* of the orbit */
} column;

typedef struct {
    block_orbits orbits;
    bool simple;
    word random;
    int rows; /* padded to whole lanes */

    int count, capacity;
    column *columns;
    uint8_t *covers, *blocks;
    int32_t *by_hash; /* a table of the columns, counted from 1 */
    size_t slots;

    uint8_t *wanted;
    int32_t *tally, chosen[MAX_COLUMNS];
    int_list fixed;  /* the base blocks so far */
    int_list lists;  /* for each depth, the columns that still fit */
    int64_t restart; /* when so much of the budget is left */
} orbit_search;

static int32_t *slot_for(const orbit_search *s, word hash) {
    size_t at = mix(hash) >> 32 & (s->slots - 1);
    while (s->by_hash[at] && s->columns[s->by_hash[at] - 1].hash != hash)
        at = (at + 1) & (s->slots - 1);
    return &s->by_hash[at];
}

static word hash_of(const uint8_t *cover, int rows) {
    word hash = 0;
    for (int row = 0; row < rows; row++)
        hash += cover[row] * mix(mix((word)row + 1));
    return hash;
}

/* Orbits that cover alike are interchangeable, unless each may be taken only once. */
static bool add_column(block_orbits *o, int orbit_size) {
    orbit_search *s = (orbit_search *)o;
    uint8_t *cover = s->covers + (size_t)s->count * (size_t)s->rows;
    for (int row = 0; row < o->class_count; row++)
        cover[row] = (uint8_t)(o->met[row] ? o->met[row] * orbit_size / o->class_size[row] : 0);
    s->columns[s->count] = (column){hash_of(cover, s->rows), orbit_size};
    int32_t *slot = slot_for(s, s->columns[s->count].hash);
    if (!*slot || s->simple) {
        for (int i = 0; i < o->k; i++)
            s->blocks[s->count * o->k + i] = (uint8_t)o->block[i];
        *slot = ++s->count;
    }
    return afford(&o->budget, 50 + 5 * s->rows) && s->count < s->capacity && !o->random;
}

static inline const uint8_t *cover_of(const orbit_search *s, int index) {
    return s->covers + (size_t)index * (size_t)s->rows;
}

static inline bool fits(const uint8_t *cover, const uint8_t *wanted, int rows) {
    typedef uint8_t lane __attribute__((vector_size(LANE)));
    for (int row = 0; row < rows; row += LANE) {
        lane a, b;
        word over[2];
        memcpy(&a, cover + row, LANE), memcpy(&b, wanted + row, LANE);
        a = (lane)(a > b);
        memcpy(over, &a, LANE);
        if (over[0] | over[1])
            return false;
    }
    return true;
}

static int scarcest_row(orbit_search *s, size_t first) {
    int best = -1, rows = s->rows;
    int32_t *restrict tally = memset(s->tally, 0, (size_t)rows * sizeof *tally);
    for (size_t i = first; i < s->lists.size; i++) {
        const uint8_t *restrict cover = cover_of(s, s->lists.at[i]);
        for (int row = 0; row < rows; row++)
            tally[row] += cover[row] != 0;
    }
    for (int row = 0; row < rows; row++)
        if (s->wanted[row] && (best < 0 || tally[row] < tally[best]))
            best = row;
    return best;
}

/* Whether the orbits that are chosen, with this one as the last, are the design. */
static bool ends_with(orbit_search *s, int depth, int last) {
    for (int i = 0; i < depth && s->simple; i++)
        if (s->chosen[i] == last)
            return false;
    s->chosen[depth] = last;
    return last >= 0 && !memcmp(cover_of(s, last), s->wanted, (size_t)s->rows);
}

/* The columns from `first` on in `lists` fit. Returns the number of orbits in a design, or 0. */
static int extend(orbit_search *s, int depth, size_t first, int blocks_left, word hash) {
    budget *b = &s->orbits.budget;
    size_t end = s->lists.size;
    int row = scarcest_row(s, first), smallest = blocks_left;
    for (size_t i = first; i < end; i++)
        smallest = min_int(smallest, s->columns[s->lists.at[i]].size);
    afford(b, 50 + (int64_t)(end - first + 2) * s->rows / 3);
    /* Those that have been tried are moved to the front, and are not taken again. */
    for (size_t i = first; i < end && b->left > s->restart && !s->lists.failed; i++) {
        int32_t *list = s->lists.at, index = list[i];
        const uint8_t *cover = cover_of(s, s->chosen[depth] = index);
        if (!cover[row])
            continue;
        list[i] = list[first];
        list[first] = index;
        first += s->simple;
        int left = blocks_left - s->columns[index].size;
        if (!left)
            return depth + 1;
        word rest = hash - s->columns[index].hash;
        int last = *slot_for(s, rest) - 1, found = 0;
        if (afford(b, 20) && (last >= 0 || left >= 2 * smallest)) {
            for (int r = 0; r < s->rows; r++)
                s->wanted[r] = (uint8_t)(s->wanted[r] - cover[r]);
            if (ends_with(s, depth + 1, last))
                return depth + 2;
            for (size_t j = first; j < end; j++)
                if (fits(cover_of(s, s->lists.at[j]), s->wanted, s->rows))
                    list_push(&s->lists, s->lists.at[j]);
            if (afford(b, 5 * (int64_t)(end - first) + s->rows) && s->lists.size > end)
                found = extend(s, depth + 1, end, left, rest);
            s->lists.size = end;
            for (int r = 0; r < s->rows; r++)
                s->wanted[r] = (uint8_t)(s->wanted[r] + cover[r]);
        }
        if (found)
            return found;
        first += !s->simple;
    }
    return 0;
}

static int search_with_restarts(orbit_search *s, int blocks) {
    budget *b = &s->orbits.budget;
    s->lists.size = 0;
    for (int index = 0; index < s->count; index++)
        list_push(&s->lists, index);
    int64_t span = 100000 + (int64_t)s->count * s->rows * 4;
    for (int found; b->left > 0 && !s->lists.failed; span += span / 8) {
        for (int i = 1; i < s->count; i++) {
            int32_t *other = s->lists.at + ((s->random = mix(s->random)) >> 16) % (word)(i + 1);
            int32_t index = s->lists.at[i];
            s->lists.at[i] = *other, *other = index;
        }
        s->restart = b->left > span ? b->left - span : 0;
        found = extend(s, 0, 0, blocks, hash_of(s->wanted, s->rows));
        if (found || b->left > s->restart)
            return found;
    }
    return 0;
}

/* Whether all orbits that fit were generated within so much work. */
static bool generate(orbit_search *s, int64_t work, bool sample) {
    block_orbits *o = &s->orbits;
    while (s->count) {
        word hash = s->columns[--s->count].hash;
        *slot_for(s, hash) = 0;
    }
    for (int row = 0; row < o->class_count; row++)
        o->room[row] = s->wanted[row];
    int64_t kept = o->budget.left > work ? o->budget.left - work : 0;
    o->budget.left -= kept;
    o->random = sample ? (s->random = mix(s->random)) | 1 : 0;
    bool whole = visit_block_orbits(o);
    o->budget.left += o->budget.timer->stopped ? 0 : kept;
    return whole;
}

/* Puts an orbit into the design, and returns its size. */
static int fix(orbit_search *s, int index) {
    block_orbits *o = &s->orbits;
    const uint8_t *block = s->blocks + index * o->k;
    for (int i = 0; i < o->k; i++)
        list_push(&s->fixed, block[i]);
    for (int row = 0; row < s->rows; row++)
        s->wanted[row] = (uint8_t)(s->wanted[row] - cover_of(s, index)[row]);
    for (int a = 0; o->meets && a < o->group.order; a++) {
        const int32_t *move = o->group.images + a * o->group.v;
        word same[POINT_WORDS];
        set_copy(same, o->fixed, POINT_WORDS);
        for (int i = 0; i < o->k; i++)
            for (int w = 0; w < POINT_WORDS; w++)
                same[w] &= o->through[move[block[i]]][w];
        int number = set_size(o->fixed, POINT_WORDS);
        for (int i = 0; i < o->k && !set_size(same, POINT_WORDS); i++) {
            set_add(o->through[move[block[i]]], number);
            set_add(o->fixed, number);
        }
    }
    return s->columns[index].size;
}

/* A column with a short orbit, since those are few and restrict the others most. Else -1. */
static int short_orbit(orbit_search *s) {
    int count = 0;
    while (count < s->count && s->columns[count].size < s->orbits.group.order)
        count++;
    word random = (s->random = mix(s->random)) >> 16;
    if (count && s->columns[0].size < s->columns[count - 1].size && random & 3)
        while (s->columns[count - 1].size > s->columns[0].size)
            count--;
    return count && random >> 2 & 7 ? (int)((random >> 8) % (word)count) : -1;
}

/* In a symmetric design, each element fixes as many blocks as points. Under a group of odd order
 * the orbits of blocks then mostly have the sizes of those of points. This fixes the short ones. */
static outcome mirror_point_orbits(orbit_search *s, int *blocks, int64_t step) {
    block_orbits *o = &s->orbits;
    int points_with[MAX_ROWS + 1] = {0}; /* by the size of their orbit */
    for (int point = 0; point < o->group.v; point++) {
        int kept = 0;
        for (int a = 0; a < o->group.order; a++)
            kept += o->group.images[a * o->group.v + point] == point;
        points_with[o->group.order / kept]++;
    }
    for (o->only_size = 1; o->only_size < o->group.order; o->only_size++)
        for (int left = o->only_size > MAX_ROWS ? 0 : points_with[o->only_size]; left > 0;
             left -= o->only_size) {
            bool whole = generate(s, step, false);
            if (!s->count)
                return whole && !s->fixed.size ? FAILS : INTERRUPTED;
            *blocks -= fix(s, (int)(((s->random = mix(s->random)) >> 16) % (word)s->count));
        }
    return HOLDS;
}

/* FAILS means that the group is not worth more, and INTERRUPTED that another try may find one. */
static outcome try_once(orbit_search *s, int blocks, int64_t step) {
    block_orbits *o = &s->orbits;
    memset(s->wanted, o->lam, (size_t)o->class_count);
    memset(o->through, 0, sizeof o->through);
    set_clear(o->fixed, POINT_WORDS);
    s->fixed.size = 0;
    outcome start = o->meets && o->group.order % 2 ? mirror_point_orbits(s, &blocks, step) : HOLDS;
    if (start != HOLDS)
        return start;
    while (blocks && !generate(s, step, false)) {
        int index = short_orbit(s);
        if (index < 0 && (generate(s, step / 4, true), index = s->count - 1) < 0)
            return INTERRUPTED;
        blocks -= fix(s, index);
    }
    int64_t kept = s->fixed.size && o->budget.left > step ? o->budget.left - step : 0;
    o->budget.left -= kept;
    int found = blocks && s->count ? search_with_restarts(s, blocks) : 0;
    o->budget.left += o->budget.timer->stopped ? 0 : kept;
    for (int i = 0; i < found * o->k; i++)
        list_push(&s->fixed, s->blocks[s->chosen[i / o->k] * o->k + i % o->k]);
    return found || !blocks ? HOLDS : s->fixed.size ? INTERRUPTED : FAILS;
}

static status search(orbit_search *s, int blocks, int_list *out) {
    block_orbits *o = &s->orbits;
    if (o->lam > MAX_ORBIT_LAM)
        return BAD_INPUT;
    int64_t affordable = o->budget.left / 200 + 100;
    o->meets = blocks == o->group.v && o->t == 2 && o->lam <= MOST_MEETS && o->lam < o->k;
    o->take = add_column;
    s->rows = (o->class_count + LANE - 1) / LANE * LANE;
    s->capacity = min_int(MOST_BYTES / s->rows + 1,
                          affordable < MOST_COLUMNS ? (int)affordable : MOST_COLUMNS);
    for (s->slots = 1; s->slots < 2 * (size_t)s->capacity;)
        s->slots *= 2;
    s->columns = POOL_NEW(o->memory, column, s->capacity);
    s->covers = pool_alloc(o->memory, (size_t)s->capacity, (size_t)s->rows);
    s->blocks = pool_alloc(o->memory, (size_t)s->capacity, (size_t)o->k);
    s->by_hash = POOL_NEW(o->memory, int32_t, s->slots);
    s->wanted = POOL_NEW(o->memory, uint8_t, s->rows);
    s->tally = POOL_NEW(o->memory, int32_t, s->rows);
    outcome result = INTERRUPTED;
    /* The first try may generate all orbits. Later ones fix more, with steps of all lengths. */
    for (word tries = 0; result == INTERRUPTED && afford(&o->budget, 1000) && !o->memory->failed;
         tries++)
        result = try_once(s, blocks,
                          tries ? (int64_t)(LEAST_STEP * (tries & -tries)) : o->budget.left / 4);
    for (size_t i = 0; result == HOLDS && i < s->fixed.size; i++)
        list_push(out, s->fixed.at[i]);
    return o->memory->failed || s->lists.failed || s->fixed.failed ? NO_MEMORY : OK;
}

status find_orbit_design(arguments *input, int_list *out, pool *memory, watch *timer) {
    orbit_search *s = POOL_NEW(memory, orbit_search, 1);
    if (!s)
        return NO_MEMORY;
    int blocks = number_in(input, "blocks", 0, MAX_COLUMNS - 1);
    s->random = (word)number_in(input, "seed", 0, INT32_MAX);
    s->simple = flag_in(input, "simple");
    status result = open_block_orbits(&s->orbits, input, memory, timer);
    list_push(out, 0);
    if (result == OK && (result = search(s, blocks, out)) == OK && !out->failed)
        out->at[0] = s->orbits.budget.left > 0 ? (int32_t)(s->orbits.budget.left / 1000) : 0;
    free_block_orbits(&s->orbits);
    free(s->lists.at);
    free(s->fixed.at);
    return timer->stopped ? STOPPED : result == STOPPED ? OK : result;
}
