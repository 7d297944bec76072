/* The subgroups of a small group of permutations, each reached by adding an element to another. */
#include <stdlib.h>

#include "orbits/block_orbits.h"

enum { SLOTS = 1 << 16, MOST_GENERATORS = 16 };

typedef struct {
    word *slots;
    int count;
} hash_set;

static word *slot_for(const hash_set *set, word hash) {
    size_t at = hash >> 40 & (SLOTS - 1);
    while (set->slots[at] && set->slots[at] != hash)
        at = (at + 1) & (SLOTS - 1);
    return &set->slots[at];
}

/* An element is known by its images of a few points. The product applies its first factor first. */
static bool multiply_out(small_group *g, pool *memory, budget *b) {
    int v = g->v, n = g->order, base[MAX_ROWS], length = 0;
    uint8_t *moves = POOL_NEW(memory, uint8_t, n);
    uint16_t *element_in = POOL_NEW(memory, uint16_t, SLOTS);
    hash_set known = {POOL_NEW(memory, word, SLOTS), 0};
    g->product = POOL_NEW(memory, uint16_t, n * n);
    g->inverse = POOL_NEW(memory, uint16_t, n);
    if (memory->failed || !afford(b, 8 * n * n))
        return false;
    for (int point = 0; point < v; point++)
        for (int a = 0; a < n; a++)
            if (!moves[a] && g->images[a * v + point] != point) {
                moves[a] = true;
                if (!length || base[length - 1] != point)
                    base[length++] = point;
            }
    for (int a = 0; a < n; a++)
        for (int c = 0; c < n; c++) {
            word hash = 1;
            for (int i = 0; i < length; i++)
                hash = mix(hash + (word)g->images[c * v + g->images[a * v + base[i]]]);
            word *slot = slot_for(&known, hash = mix(hash) | 1);
            if (!a)
                *slot = hash, element_in[slot - known.slots] = (uint16_t)c;
            if (!(g->product[a * n + c] = element_in[slot - known.slots]))
                g->inverse[a] = (uint16_t)c;
        }
    return true;
}

/* Whether some of the orbits of these elements have k points in all. */
static bool can_keep(const small_group *g, const int32_t *elements, int order, int k) {
    bool seen[MAX_ROWS] = {0}, sums[MAX_ROWS + 1] = {true};
    for (int point = 0; point < g->v && !sums[k]; point++) {
        int length = 0;
        for (int i = seen[point] ? order : 0; i < order; i++) {
            int image = g->images[elements[i] * g->v + point];
            length += !seen[image];
            seen[image] = true;
        }
        for (int sum = k; length && sum >= length; sum--)
            sums[sum] |= sums[sum - length];
    }
    return sums[k];
}

static word conjugate_hash(const small_group *g, const int32_t *elements, int order, int by) {
    const uint16_t *undone = g->product + g->inverse[by] * g->order;
    word hash = 0;
    for (int i = 0; i < order; i++)
        hash += mix(mix(g->product[undone[elements[i]] * g->order + by]));
    return hash | 1;
}

typedef struct {
    size_t start; /* in the result */
    int generator_count, generators[MOST_GENERATORS];
} subgroup;

static int generate(const small_group *g, const subgroup *h, int32_t *elements, uint8_t *member) {
    int order = 1;
    elements[0] = 0, member[0] = true;
    for (int i = 0; i < order; i++)
        for (int j = 0; j < h->generator_count; j++) {
            int next = g->product[elements[i] * g->order + h->generators[j]];
            if (!member[next])
                member[elements[order++] = next] = true;
        }
    for (int i = 0; i < order; i++)
        member[elements[i]] = false;
    return order;
}

/* Notes all conjugates of a subgroup as known, and lists it with its normaliser. */
static void add_subgroup(const small_group *g, const int32_t *elements, int order, hash_set *known,
                         int_list *out) {
    size_t start = out->size;
    word own = conjugate_hash(g, elements, order, 0);
    list_push(out, order);
    list_push(out, 0);
    for (int i = 0; i < order; i++)
        list_push(out, elements[i]);
    for (int by = 0; by < g->order && !out->failed; by++) {
        word hash = conjugate_hash(g, elements, order, by), *slot = slot_for(known, hash);
        known->count += !*slot;
        if ((*slot = hash) == own)
            out->at[start + 1]++, list_push(out, by);
    }
}

bool list_subgroups(small_group *g, int k, int_list *out, pool *memory, budget *b) {
    int n = g->order, count = 1;
    hash_set known = {POOL_NEW(memory, word, SLOTS), 0};
    subgroup *found = POOL_NEW(memory, subgroup, SLOTS / 2);
    int32_t *elements = POOL_NEW(memory, int32_t, n);
    uint8_t *member = POOL_NEW(memory, uint8_t, n), *tried = POOL_NEW(memory, uint8_t, n);
    if (!multiply_out(g, memory, b))
        return false;
    add_subgroup(g, elements, 1, &known, out);
    for (const subgroup *h = found; h < found + count; h++) {
        memset(tried, 0, (size_t)n);
        for (int a = 0; a < n && !out->failed; a++) {
            if (tried[a])
                continue;
            for (int i = 0; i < out->at[h->start]; i++)
                tried[g->product[out->at[h->start + 2 + (size_t)i] * n + a]] = true;
            if (!a)
                continue;
            subgroup larger = *h;
            larger.start = out->size;
            larger.generators[larger.generator_count++] = a;
            int order = generate(g, &larger, elements, member);
            bool is_new = !*slot_for(&known, conjugate_hash(g, elements, order, 0)) &&
                          can_keep(g, elements, order, k);
            if (!afford(b, (is_new ? 4 * n : 20) * (int64_t)order) ||
                known.count > SLOTS / 2 - n - 1)
                return false;
            if (is_new) {
                add_subgroup(g, elements, order, &known, out);
                found[count++] = larger;
            }
        }
    }
    return !out->failed;
}
