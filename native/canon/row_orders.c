/* A backtrack over the orders of a matrix's rows that tie with its own order so far.
 *
 * Invariant: at depth d, the columns that agree on the d rows placed form ordered classes of the
 * same sizes as the matrix's own. With the columns sorted, a further row reads as its number of
 * ones in each class, so rows are compared by those numbers and no column is ever moved.
 *
 * The matrix's own order is the first path, and its levels are left deepest first. A complete
 * tie is then an automorphism that fixes the rows above the level, and these generate the group. */
#include "canon/row_orders.h"

typedef enum { NOTHING, AUTOMORPHISM, LARGER, GAVE_UP, INTERRUPTED } finding;

/* A larger order usually turns up early. It is the proof that there is none that takes long. */
enum { TRYING_EFFORT = 30 * 1000 * 1000 };

void row_orders_init(row_orders *m, int rows, int columns, pool *memory) {
    *m = (row_orders){.columns = columns, .words = words_for(columns)};
    m->level = POOL_NEW(memory, order_level, rows + 1);
    m->generator = pool_alloc(memory, (size_t)rows, MAX_ROWS);
    m->cycle_least = pool_alloc(memory, (size_t)rows, MAX_ROWS);
    for (int i = 0; i < 2; i++)
        m->class_sums[i] = POOL_NEW(memory, uint16_t, columns + 2);
    for (int d = 0; d <= rows && !memory->failed; d++) {
        /* `refine` writes a part before it knows whether to keep it. */
        m->level[d].classes = POOL_NEW(memory, word, (columns + 2) * m->words);
        m->level[d].splits = POOL_NEW(memory, class_split, columns + 1);
    }
}

static inline const word *row_of(const row_orders *m, int i) { return m->rows + i * WORDS(m); }

/* Splits the classes at `depth` by a row that ties there. */
static inline void refine(row_orders *m, int depth, const word *restrict row) {
    const order_level *level = &m->level[depth];
    const word *restrict from = level->classes;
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

/* Records the first path. A class with `column_sum` ones is empty in all later rows of any order,
 * so it is dropped. */
static void follow_own_order(row_orders *m, int column_sum) {
    for (int w = 0; w < WORDS(m); w++)
        m->level[0].classes[w] = range_mask(0, m->columns, w);
    m->level[0].class_count = 1;
    m->class_sums[0][0] = 0;
    for (int d = 0; d < m->row_count; d++) {
        order_level *level = &m->level[d];
        const uint16_t *sums = m->class_sums[d & 1];
        uint16_t *next_sums = m->class_sums[~d & 1];
        int next = 0;
        for (int s = 0; s < level->class_count; s++) {
            const word *members = level->classes + s * WORDS(m);
            int ones = meet_size(members, row_of(m, d), WORDS(m));
            class_split split = {(uint16_t)ones, ones && sums[s] + 1 < column_sum,
                                 ones < set_size(members, WORDS(m))};
            level->splits[s] = split;
            next_sums[next] = sums[s] + 1;
            next += split.keep_ones;
            next_sums[next] = sums[s];
            next += split.keep_zeros;
        }
        level[1].class_count = next;
        refine(m, d, row_of(m, d));
        m->order[d] = m->orbit[d] = (uint8_t)d;
    }
}

static inline void swap_places(uint8_t *order, int a, int b) {
    uint8_t kept = order[a];
    order[a] = order[b];
    order[b] = kept;
}

/* Lists the places of the unplaced rows that tie at `depth`. Returns -1 if one is larger. */
static inline int find_ties(row_orders *m, int depth, uint8_t *ties) {
    const order_level *level = &m->level[depth];
    int count = 0;
    for (int place = depth; place < m->row_count; place++) {
        const word *row = row_of(m, m->order[place]);
        int lead = 0;
        for (int s = 0; s < level->class_count && !lead; s++)
            lead = meet_size(level->classes + s * WORDS(m), row, WORDS(m)) - level->splits[s].ones;
        if (lead > 0 && !m->ties_only) {
            memcpy(m->better, m->order, (size_t)m->row_count);
            swap_places(m->better, depth, place);
            m->better_at = depth;
            return -1;
        }
        ties[count] = (uint8_t)place;
        count += !lead;
    }
    return count;
}

static int orbit_of(const row_orders *m, int row) {
    while (m->orbit[row] != row)
        row = m->orbit[row];
    return row;
}

/* Every automorphism recorded joins two orbits, so there are fewer of them than rows. */
static void record_automorphism(row_orders *m) {
    memcpy(m->generator[m->generator_count], m->order, (size_t)m->row_count);
    uint8_t *least = m->cycle_least[m->generator_count++];
    memset(least, UINT8_MAX, (size_t)m->row_count);
    for (int row = 0; row < m->row_count; row++) {
        for (int other = row; least[other] == UINT8_MAX; other = m->order[other])
            least[other] = (uint8_t)row;
        int a = orbit_of(m, row), b = orbit_of(m, m->order[row]);
        m->orbit[max_int(a, b)] = (uint8_t)min_int(a, b);
    }
}

static finding explore(row_orders *m, int depth);

/* Searches below the row at `place`, unless an automorphism maps that subtree to another's. */
static inline finding try_row(row_orders *m, int depth, int place) {
    order_level *level = &m->level[depth], *next = level + 1;
    int row = m->order[place];
    next->symmetry_count = 0;
    for (int i = 0; i < level->symmetry_count; i++) {
        uint8_t g = level->symmetries[i];
        if (m->cycle_least[g][row] != row)
            return NOTHING;
        if (m->generator[g][row] == row)
            next->symmetries[next->symmetry_count++] = g;
    }
    refine(m, depth, row_of(m, row));
    swap_places(m->order, depth, place);
    finding found = explore(m, depth + 1);
    swap_places(m->order, depth, place);
    return found;
}

static finding explore(row_orders *m, int depth) {
    if (depth == m->row_count) {
        record_automorphism(m);
        return AUTOMORPHISM;
    }
    int work = 3 * (m->level[depth].class_count + m->row_count) * WORDS(m);
    if (must_stop(m->timer, work))
        return INTERRUPTED;
    if ((m->effort -= work) < 0)
        return GAVE_UP;
    uint8_t ties[MAX_ROWS];
    int count = find_ties(m, depth, ties);
    finding found = count < 0 ? LARGER : NOTHING;
    for (int i = 0; i < count && found == NOTHING; i++)
        found = try_row(m, depth, ties[i]);
    return found;
}

verdict row_orders_test(row_orders *m, const word *rows, int row_count, int column_sum,
                        order_goal goal, watch *timer) {
    m->rows = rows;
    m->row_count = row_count;
    m->ties_only = goal == AUTOMORPHISMS;
    m->effort = goal == TRY_TO_BEAT ? TRYING_EFFORT : INT64_MAX;
    m->timer = timer;
    m->generator_count = 0;
    if (must_stop(timer, 4 * row_count * m->columns * WORDS(m)))
        return UNDECIDED;
    follow_own_order(m, column_sum);
    for (int depth = row_count - 1; depth >= 0; depth--) {
        order_level *level = &m->level[depth];
        uint8_t ties[MAX_ROWS];
        int count = find_ties(m, depth, ties);
        if (count < 0)
            return BEATEN;
        level->symmetry_count = 0;
        for (int i = 1; i < count; i++) { /* tie 0 is the first path itself */
            if (orbit_of(m, ties[i]) != ties[i])
                continue;
            for (; level->symmetry_count < m->generator_count; level->symmetry_count++)
                level->symmetries[level->symmetry_count] = (uint8_t)level->symmetry_count;
            finding found = try_row(m, depth, ties[i]);
            if (found != NOTHING && found != AUTOMORPHISM)
                return found == LARGER ? BEATEN : found == GAVE_UP ? CANONICAL : UNDECIDED;
        }
        m->orbit_size[depth] = 0;
        for (int i = 0; i < count; i++)
            m->orbit_size[depth] += orbit_of(m, ties[i]) == depth;
    }
    return CANONICAL;
}
