/* Steiner systems by seeds and exact cover (Kaski and Östergård, Classification algorithms for
 * codes and designs, 2006, section 6.1).
 *
 * The *base* of a system is a block if it is a triple system, and otherwise a point. A *seed* is a
 * base with all blocks that meet it. The root has a child for each class of seeds, below which the
 * seed is completed in all ways, up to its own group. A system is kept only if its base is, up to
 * an automorphism, the one that its class chooses. So each class comes once.
 *
 * A triple system chooses a block in the most Pasch configurations. The seed has all those of its
 * base, so a branch ends as soon as another block is in more. Hashes settle nearly all ties, and a
 * canonical order of the incidence graph the rest.
 *
 * Arguments: `v`, `k`, the numbers of `blocks` and `seed_blocks`, and whether it `tallies`. `seeds`
 * has for each its blocks with the base first, the order of its group, and its elements. `free` are
 * the blocks that miss the base, in lexicographic order. `subsets` are the sets of `t` points that
 * miss it, and `within` has those of each free block. If there are numbers of seeds in `towards`,
 * each followed by all blocks of a system, only what can lead to the classes of those is searched.
 */
#include <stdlib.h>

#include "graph/canonical_order.h"
#include "search/cover/exact_cover.h"

enum { MOST_POINTS = 32, MOST_TRIPLES = 80, NO_POINT = MOST_POINTS - 1, ROUNDS = 2 };

typedef struct {
    uint8_t of_block[MOST_TRIPLES];
} pasch_counts;

typedef struct {
    exact_cover cover;
    int v, k, t, b, seed_blocks, seed_count, per_block;
    bool is_triple_system, tallies;
    int_array free, subsets, within, towards;
    const int32_t **seeds, *elements;

    /* The present seed's problem. */
    int32_t *block_of, *first, *item, *ones, *demand; /* `block_of` an option is among the free */
    word *keys;                                       /* by option, descending */

    const int32_t **blocks; /* of the system so far, with the seed's first */
    int placed;
    uint8_t third[MOST_POINTS][MOST_POINTS], block_at[MOST_POINTS][MOST_POINTS]; /* by two points */
    pasch_counts *pasch; /* by the number of blocks placed */

    order_search canonical;
    word *hashes; /* by vertex of the incidence graph: the points, and then the blocks */
    int32_t *colours, *first_arc, *head, *labels;
} seed_search;

static inline word key_of(const int32_t *points, int count, const int32_t *images) {
    word key = 0;
    for (int i = 0; i < count; i++)
        key |= bit(63 - (images ? images[points[i]] : points[i]));
    return key;
}

static int option_with_key(const seed_search *t, word key) {
    int low = 0;
    for (int span = t->cover.options; span > 1; span -= span / 2)
        low += t->keys[low + span / 2] >= key ? span / 2 : 0;
    return low;
}

static inline const int32_t *points_of(const seed_search *t, int option) {
    return t->free.at + t->block_of[option] * t->k;
}

static int image(const exact_cover *c, int element, int option) {
    const seed_search *t = (const seed_search *)c;
    return option_with_key(t, key_of(points_of(t, option), t->k, t->elements + element * t->v));
}

static inline void join(seed_search *t, int p, int q, int third, int block) {
    t->third[p][q] = t->third[q][p] = (uint8_t)third;
    t->block_at[p][q] = t->block_at[q][p] = (uint8_t)block;
}

/* A Pasch configuration with the new block {a, b, c} also has {a, d, e}, {b, d, f} and {c, e, f}.
 * The result is the greatest number that has grown. */
static inline int place_block(seed_search *t, const int32_t *block) {
    int own = t->placed++, a = block[0], b = block[1], c = block[2], most = 0;
    t->blocks[own] = block;
    if (!t->is_triple_system)
        return 0;
    uint8_t *counts = (t->pasch[own + 1] = t->pasch[own], t->pasch[own + 1].of_block);
    for (int d = 0, v = t->v; d < v; d++) {
        int e = t->third[a][d], f = t->third[b][d];
        if ((t->third[c][e] == f) & (f != NO_POINT)) {
            most = max_int(max_int(most, ++counts[own]), ++counts[t->block_at[a][d]]);
            most = max_int(most, ++counts[t->block_at[b][d]]);
            most = max_int(most, ++counts[t->block_at[c][e]]);
        }
    }
    join(t, a, b, c, own), join(t, a, c, b, own), join(t, b, c, a, own);
    return most;
}

static bool admit(exact_cover *c, int option) {
    seed_search *t = (seed_search *)c;
    return place_block(t, points_of(t, option)) <= t->pasch[t->seed_blocks].of_block[0];
}

static void withdraw(exact_cover *c, int option) {
    seed_search *t = (seed_search *)c;
    const int32_t *block = points_of(t, option);
    t->placed--;
    for (int i = 0; t->is_triple_system && i < 3; i++)
        join(t, block[i], block[(i + 1) % 3], NO_POINT, 0);
}

/* The options are the free blocks that have no set of t points in common with the seed. */
static void set_problem(seed_search *t) {
    exact_cover *c = &t->cover;
    word keys[t->seed_blocks];
    for (int i = 0; i < t->seed_blocks; i++)
        keys[i] = key_of(t->blocks[i], t->k, NULL);
    for (int item = 0; item < c->items; item++) {
        word key = key_of(t->subsets.at + item * t->t, t->t, NULL);
        t->demand[item] = 1;
        for (int i = 0; i < t->seed_blocks; i++)
            t->demand[item] &= (key & ~keys[i]) != 0;
    }
    c->options = 0;
    for (int block = 0; block < (int)t->free.size / t->k; block++) {
        int fits = 1;
        for (int i = 0; i < t->per_block; i++)
            fits &= t->demand[t->item[c->options * t->per_block + i] =
                                  t->within.at[block * t->per_block + i]];
        t->block_of[c->options] = block;
        t->keys[c->options] = key_of(t->free.at + block * t->k, t->k, NULL);
        c->options += fits;
    }
}

/* Adds the options that the images of this seed's systems in `towards` have, and says if there are
 * such systems. */
static bool is_wanted(seed_search *t, int seed, word *options) {
    bool found = !t->towards.size;
    for (size_t at = 0; at < t->towards.size; at += (size_t)(1 + t->b * t->k)) {
        if (t->towards.at[at] != seed)
            continue;
        found = true;
        for (int i = 0; options && i < t->b * t->cover.order; i++) {
            const int32_t *block = t->towards.at + at + 1 + i % t->b * t->k;
            set_add(options,
                    option_with_key(t, key_of(block, t->k, t->elements + i / t->b * t->v)));
        }
    }
    return found;
}

static child_kind plant(seed_search *t, int seed, watch *timer) {
    exact_cover *c = &t->cover;
    cover_go_back(c, 0);
    if (!is_wanted(t, seed, NULL))
        return EMPTY;
    memset(t->third, NO_POINT, sizeof t->third);
    int most = t->placed = 0;
    for (int i = 0; i < t->seed_blocks; i++)
        most = max_int(most, place_block(t, t->seeds[seed] + i * t->k));
    if (most > t->pasch[t->seed_blocks].of_block[0])
        return EMPTY;
    c->order = t->seeds[seed][t->seed_blocks * t->k];
    t->elements = t->seeds[seed] + t->seed_blocks * t->k + 1;
    set_problem(t);
    timer->budget -= 10 * (int64_t)t->within.size;
    return cover_begin(c) ? cover_finish_root(c, timer) : HALTED;
}

/* The root's choices must stay as they are, since they decide which image of a system is kept. */
static void keep_to_the_wanted(seed_search *t, int seed) {
    exact_cover *c = &t->cover;
    word wanted[c->words];
    set_copy(wanted, options_over(c, c->nodes->item, 0), c->words);
    is_wanted(t, seed, wanted);
    for (int w = 0; w < c->words; w++)
        c->nodes->left[w] &= wanted[w];
}

/* Finds a hash for each vertex, of which the base's is to be the greatest. The result is how many
 * bases have the same as it, or 0 if one has a greater. */
static int rank_by_hashes(seed_search *t) {
    word *of_point = t->hashes, *of_block = t->hashes + t->v;
    const uint8_t *counts = t->pasch[t->b].of_block;
    set_clear(of_point, t->v);
    for (int i = 0; i < t->b; i++)
        of_block[i] = t->is_triple_system ? counts[i] : 0;
    if (!t->is_triple_system)
        return t->v;
    /* A round appends 16 bits, so that it only breaks the ties of the rounds before it. */
    for (int round = 0;; round++) {
        int ties = 0;
        bool is_beaten = false;
        for (int i = 0; i < t->b; i++)
            ties += of_block[i] == of_block[0], is_beaten |= of_block[i] > of_block[0];
        if (is_beaten || ties == 1 || round == ROUNDS)
            return is_beaten ? 0 : ties;
        for (int i = 0; i < t->b; i++)
            for (word hash = mix(of_block[i] + 1), j = 0; j < 3; j++)
                of_point[t->blocks[i][j]] += hash;
        for (int p = 0; p < t->v; p++)
            of_point[p] = mix(of_point[p]);
        for (int i = 0; i < t->b; i++) {
            const int32_t *block = t->blocks[i];
            of_block[i] = of_block[i] << 16 |
                          (of_point[block[0]] + of_point[block[1]] + of_point[block[2]]) >> 48;
        }
    }
}

/* The size of the base's orbit if the canonical order chooses it, 0 if not, or -1 if halted. */
static int rank_canonically(seed_search *t, watch *timer) {
    int v = t->v, r = t->b * t->k / v, filled[MOST_POINTS] = {0};
    for (int i = 0; i < t->b; i++)
        for (int j = 0; j < t->k; j++) {
            int point = t->head[t->first_arc[v + i] + j] = t->blocks[i][j];
            t->head[point * r + filled[point]++] = v + i;
        }
    for (int vertex = 0; vertex < v + t->b; vertex++)
        t->colours[vertex] = (int32_t)(mix(t->hashes[vertex]) >> 34 << 1) + (vertex >= v);
    if (!order_search_run(&t->canonical, timer))
        return -1;
    group_search *tree = &t->canonical.tree;
    int base = t->is_triple_system ? v : 0, place = 0, size = 0;
    while ((tree->first_leaf[place] >= v) != (base >= v) ||
           t->hashes[tree->first_leaf[place]] != t->hashes[base])
        place++;
    if (leader_of(tree->orbit, tree->first_leaf[place]) != leader_of(tree->orbit, base))
        return 0;
    for (int vertex = 0; vertex < v + t->b; vertex++)
        size += leader_of(tree->orbit, vertex) == leader_of(tree->orbit, base);
    return size;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    seed_search *t = s->state;
    if (!depth && *key >= (uint64_t)t->seed_count)
        return NO_CHILD;
    child_kind kind =
        depth ? cover_child(&t->cover, depth - 1, *key, timer) : plant(t, (int)*key, timer);
    if (!depth && kind == INNER && t->towards.size)
        keep_to_the_wanted(t, (int)*key);
    if (kind != OBJECT)
        return kind;
    int bases = rank_by_hashes(t), order = bases ? cover_stabiliser(&t->cover, timer) : 0;
    timer->budget -= 10 * t->b;
    if (order && bases > 1 && (bases = rank_canonically(t, timer)) < 0)
        return HALTED;
    s->order_of_object = t->tallies ? (uint64_t)order * (uint64_t)bases : 0;
    return order && bases ? OBJECT : EMPTY;
}

static uint64_t key_count(const search *s, int depth) {
    const seed_search *t = s->state;
    return (uint64_t)(depth ? t->cover.nodes[depth - 1].choices : t->seed_count);
}

/* The columns descend. */
static void write_matrix(const search *s, int depth, uint8_t *cells) {
    const seed_search *t = s->state;
    word keys[t->b];
    (void)depth;
    memset(cells, 0, (size_t)s->cells);
    for (int i = 0; i < t->b; i++)
        keys[i] = key_of(t->blocks[i], t->k, NULL);
    for (int i = 0; i < t->b; i++) {
        int column = 0;
        for (int j = 0; j < t->b; j++)
            column += keys[j] > keys[i];
        for (int j = 0; j < t->k; j++)
            cells[t->blocks[i][j] * t->b + column] = 1;
    }
}

static void release(search *s) { free(((seed_search *)s->state)->canonical.generators.at); }

static status index_seeds(seed_search *t, int_array all, pool *memory) {
    size_t size = (size_t)(t->seed_blocks * t->k), v = (size_t)t->v;
    if (!(t->seeds = POOL_NEW(memory, const int32_t *, all.size / size)))
        return NO_MEMORY;
    for (size_t at = 0; at < all.size; at += size + 1 + (size_t)all.at[at + size] * v) {
        if (at + size >= all.size || (size_t)all.at[at + size] * v >= all.size - at - size)
            return BAD_INPUT;
        t->seeds[t->seed_count++] = all.at + at;
    }
    return OK;
}

static status open_graph(seed_search *t, pool *memory) {
    size_t vertices = (size_t)(t->v + t->b), arcs = (size_t)(2 * t->b * t->k);
    t->hashes = POOL_NEW(memory, word, vertices);
    t->colours = POOL_NEW(memory, int32_t, vertices);
    t->first_arc = POOL_NEW(memory, int32_t, vertices + 1);
    t->head = POOL_NEW(memory, int32_t, arcs);
    t->labels = POOL_NEW(memory, int32_t, arcs);
    if (memory->failed)
        return NO_MEMORY;
    for (int vertex = 0; vertex < t->v + t->b; vertex++)
        t->first_arc[vertex + 1] =
            t->first_arc[vertex] + (vertex < t->v ? t->b * t->k / t->v : t->k);
    given_graph graph = {
        {t->colours, vertices}, {t->first_arc, vertices + 1}, {t->head, arcs}, {t->labels, arcs}};
    return order_search_open(&t->canonical, graph, (int)vertices, memory);
}

status VARIANT(make_seed_search)(search *s, arguments *input) {
    seed_search *t = s->state = POOL_NEW(&s->memory, seed_search, 1);
    if (!t)
        return NO_MEMORY;
    s->release = release;
    t->v = number_in(input, "v", 4, NO_POINT), t->k = number_in(input, "k", 3, t->v - 1);
    t->t = number_in(input, "t", 2, t->k - 1), t->is_triple_system = t->t == 2;
    t->b = number_in(input, "blocks", 2, t->is_triple_system ? MOST_TRIPLES : MAX_COLUMNS);
    t->seed_blocks = number_in(input, "seed_blocks", 1, t->b);
    t->tallies = flag_in(input, "tallies");
    t->free = array_in(input, "free", 0, t->v - 1),
    t->subsets = array_in(input, "subsets", 0, t->v - 1);
    int options = (int)t->free.size / t->k, items = (int)t->subsets.size / t->t;
    t->within = array_in(input, "within", 0, items - 1),
    t->towards = array_in(input, "towards", 0, INT32_MAX);
    int_array seeds = array_in(input, "seeds", 0, INT32_MAX);
    if (input->faulty || !options || (t->is_triple_system && t->k != 3))
        return BAD_INPUT;
    t->per_block = (int)t->within.size / options;
    t->block_of = POOL_NEW(&s->memory, int32_t, options);
    t->first = POOL_NEW(&s->memory, int32_t, options + 1);
    t->item = POOL_NEW(&s->memory, int32_t, t->within.size);
    t->ones = POOL_NEW(&s->memory, int32_t, t->within.size);
    t->demand = POOL_NEW(&s->memory, int32_t, items);
    t->keys = POOL_NEW(&s->memory, word, options);
    t->blocks = POOL_NEW(&s->memory, const int32_t *, t->b);
    t->pasch = POOL_NEW(&s->memory, pasch_counts, t->b + 1);
    t->cover =
        (exact_cover){0,       items,     t->first,       t->item,        t->ones,
                      t->ones, t->demand, .image = image, .admit = admit, .withdraw = withdraw};
    if (!cover_open(&t->cover, options, items, (size_t)items, t->b - t->seed_blocks, &s->memory))
        return NO_MEMORY;
    for (size_t i = 0; i < t->within.size; i++)
        t->ones[i] = 1;
    for (int option = 0; option <= options; option++)
        t->first[option] = option * t->per_block;
    s->cells = t->v * t->b, s->max_depth = t->b + 2;
    s->child = child, s->key_count = key_count, s->write = write_matrix;
    status result = index_seeds(t, seeds, &s->memory);
    return result == OK ? open_graph(t, &s->memory) : result;
}
