#include "count/relabel.h"

#include <stdlib.h>

enum { MOST_NAMING = 6, MOST_TUPLES = 1 << 20, LANES = 8 };

/* An orbit of entries. Each is named by a tuple of points, as the degree of a vertex is by that. */
typedef struct {
    int arity;
    int first[MOST_NAMING], stride[MOST_NAMING]; /* the class of each place, as an index sees it */
    uint32_t role[MOST_NAMING];                  /* equal for places that can be exchanged */
    int32_t *entry_at;                           /* by the index of a tuple, plus 1 */
    uint32_t salt;
} entry_orbit;

typedef struct {
    const entry_orbit *orbit;
    uint8_t points[MOST_NAMING];
} entry_name;

struct relabeller {
    const stages *stages;
    int points;
    const int32_t *joined, *swaps;
    int32_t *coefficient_of; /* scratch space, by variable */

    pool memory; /* for the present stage */
    const stage *stage;
    int32_t *image[MAX_RELABELLED_POINTS]; /* of each entry under a swap that is allowed, or NULL */
    uint8_t class_start[MAX_RELABELLED_POINTS], class_stop[MAX_RELABELLED_POINTS];
    entry_name *names;
    word *codes;
    bool has_pairs;
    /* The points in classes that name an entry are live, and are numbered among themselves. */
    int live, padded;
    uint8_t live_point[MAX_RELABELLED_POINTS], live_number[MAX_RELABELLED_POINTS];
};

relabeller *VARIANT(relabeller_new)(const stages *s, arguments *input, pool *memory) {
    int points = number_in(input, "points", 0, MAX_RELABELLED_POINTS);
    int_array joined = array_in(input, "joined", 0, 1);
    int_array swaps = array_in(input, "swaps", -s->variables, s->variables);
    relabeller *r = POOL_NEW(memory, relabeller, 1);
    int32_t *scratch = POOL_NEW(memory, int32_t, s->variables);
    if (input->faulty || memory->failed || joined.size != (size_t)max_int(points - 1, 0) ||
        swaps.size != joined.size * (size_t)s->variables || !are_literals(swaps, s->variables))
        return NULL;
    *r = (relabeller){.stages = s,
                      .points = points,
                      .joined = joined.at,
                      .swaps = swaps.at,
                      .coefficient_of = scratch};
    return r;
}

void VARIANT(relabeller_close)(relabeller *r) {
    pool_free(&r->memory);
    r->memory.failed = false;
}

/* Of a form under a swap, or with NULL of the form itself. */
static word hash_of_form(const form *forms, int number, const int32_t *swap) {
    word hash = 0;
    for (const form *f = forms + number; f != forms; f = forms + f->rest) {
        int image = swap ? swap[f->variable] : f->variable + 1;
        hash += mix((word)abs(image) << 32) * (word)(image < 0 ? -f->coefficient : f->coefficient);
    }
    return mix(hash);
}

/* Whether the swap takes one entry to the other, so that a code means the same in both. */
static bool is_image(relabeller *r, const entry *from, const entry *to, const int32_t *swap) {
    const form *forms = r->stages->forms;
    int unmatched = 0, offset = forms[to->form].least - forms[from->form].least;
    for (const form *f = forms + to->form; f != forms; f = forms + f->rest)
        r->coefficient_of[f->variable] = f->coefficient, unmatched++;
    bool fits = true;
    for (const form *f = forms + from->form; f != forms; f = forms + f->rest, unmatched--) {
        int image = swap[f->variable];
        fits &= r->coefficient_of[abs(image) - 1] == (image < 0 ? -f->coefficient : f->coefficient);
    }
    for (const form *f = forms + to->form; f != forms; f = forms + f->rest)
        r->coefficient_of[f->variable] = 0;
    return fits && !unmatched && from->is_exact == to->is_exact && from->bits == to->bits &&
           from->low_bits == to->low_bits && from->lows.low + offset == to->lows.low &&
           from->highs.low + offset == to->highs.low;
}

/* Finds how each swap that keeps the decided variables together permutes the entries. */
static bool find_images(relabeller *r) {
    const stage *now = r->stage;
    const form *forms = r->stages->forms;
    size_t slots = 2 * (size_t)now->entry_count + 1;
    int32_t *slot = POOL_NEW(&r->memory, int32_t, slots);
    word *hashes = POOL_NEW(&r->memory, word, now->entry_count);
    for (int e = 0; !r->memory.failed && e < now->entry_count; e++) {
        size_t place = ((hashes[e] = hash_of_form(forms, now->entries[e].form, NULL)) >> 8) % slots;
        while (slot[place])
            place = (place + 1) % slots;
        slot[place] = e + 1;
    }
    bool has_any = false;
    for (int p = 0; p + 1 < r->points && !r->memory.failed; p++) {
        const int32_t *swap = r->swaps + (size_t)p * (size_t)r->stages->variables;
        bool is_allowed = r->joined[p];
        for (int variable = now->stop - 1; variable >= 0 && is_allowed; variable--)
            is_allowed = abs(swap[variable]) <= now->stop;
        int32_t *image = is_allowed ? POOL_NEW(&r->memory, int32_t, now->entry_count) : NULL;
        for (int e = 0; image && e < now->entry_count; e++) {
            word hash = hash_of_form(forms, now->entries[e].form, swap);
            size_t place = (hash >> 8) % slots;
            while (slot[place] && hashes[slot[place] - 1] != hash)
                place = (place + 1) % slots;
            if (slot[place] && is_image(r, now->entries + e, now->entries + slot[place] - 1, swap))
                image[e] = slot[place] - 1;
            else
                image = NULL;
        }
        has_any |= (r->image[p] = image) != NULL;
    }
    return has_any && !r->memory.failed;
}

/* The image of an entry when two points p < q of one class change places. */
static int exchanged(const relabeller *r, int e, int p, int q) {
    for (int step = p; step < q; step++)
        e = r->image[step][e];
    for (int step = q - 2; step >= p; step--)
        e = r->image[step][e];
    return e;
}

/* In each class, the points that the entry cannot tell apart form blocks. Those outside the largest
 * block name it. Returns their number, which may be more than there is room for. */
static int naming_points(const relabeller *r, int e, uint8_t *points) {
    int arity = 0, block[MAX_RELABELLED_POINTS], size[MAX_RELABELLED_POINTS] = {0};
    for (int start = 0; start < r->points; start = r->class_stop[start]) {
        int largest = start;
        for (int q = start; q < r->class_stop[start]; q++) {
            int p = start;
            while (p < q && (block[p] != p || exchanged(r, e, p, q) != e))
                p++;
            largest = ++size[block[q] = p] >= size[largest] ? p : largest;
        }
        for (int q = start; q < r->class_stop[start]; q++)
            if (block[q] != largest && arity++ < MOST_NAMING)
                points[arity - 1] = (uint8_t)q;
    }
    return arity;
}

static inline int index_of(const entry_orbit *o, const uint8_t *points) {
    int index = 0;
    for (int i = 0; i < o->arity; i++)
        index += (points[i] - o->first[i]) * o->stride[i];
    return index;
}

/* Names all the entries in the orbit of one, by moving it and its points together. */
static bool name_orbit(relabeller *r, int base) {
    entry_orbit *o = POOL_NEW(&r->memory, entry_orbit, 1);
    entry_name start = {.orbit = o};
    if (!o || (o->arity = naming_points(r, base, start.points)) > MOST_NAMING)
        return false;
    int tuples = 1;
    for (int i = 0; i < o->arity && tuples <= MOST_TUPLES; i++) {
        o->first[i] = r->class_start[start.points[i]], o->stride[i] = tuples;
        tuples *= r->class_stop[start.points[i]] - o->first[i];
    }
    entry_name *queue = tuples > MOST_TUPLES ? NULL : POOL_NEW(&r->memory, entry_name, tuples);
    if (!queue || !(o->entry_at = POOL_NEW(&r->memory, int32_t, tuples)))
        return false;
    o->entry_at[index_of(o, (r->names[base] = queue[0] = start).points)] = base + 1;
    for (int done = 0, size = 1; done < size; done++)
        for (int p = 0, e = o->entry_at[index_of(o, queue[done].points)] - 1; p + 1 < r->points;
             p++) {
            if (!r->image[p])
                continue;
            entry_name moved = queue[done];
            for (int i = 0; i < MOST_NAMING; i++) /* The places past the arity are never read. */
                moved.points[i] = (uint8_t)(moved.points[i] + (moved.points[i] == p) -
                                            (moved.points[i] == p + 1));
            int32_t *known = &o->entry_at[index_of(o, moved.points)], image = r->image[p][e];
            if (*known && *known != image + 1)
                return false;
            if (!*known)
                *known = image + 1, r->names[image] = queue[size++] = moved;
        }
    o->salt = (uint32_t)(mix((word)base + 1) >> 32);
    for (int i = 0; i < o->arity; i++) {
        int alike = 0;
        for (; alike < i; alike++) {
            entry_name turned = start;
            turned.points[i] = start.points[alike], turned.points[alike] = start.points[i];
            if (o->first[alike] == o->first[i] &&
                o->entry_at[index_of(o, turned.points)] == base + 1)
                break;
        }
        o->role[i] = (uint32_t)(mix((word)alike + 7) >> 32) | 1;
    }
    return true;
}

bool VARIANT(relabeller_open)(relabeller *r, const stage *now) {
    VARIANT(relabeller_close)(r);
    r->stage = now;
    if (!r->points || !now->bits || !find_images(r))
        return false;
    for (int p = 0; p < r->points; p++)
        r->class_start[p] = (uint8_t)(p && r->image[p - 1] ? r->class_start[p - 1] : p);
    for (int p = r->points - 1; p >= 0; p--)
        r->class_stop[p] =
            (uint8_t)(p + 1 < r->points && r->image[p] ? r->class_stop[p + 1] : p + 1);
    r->names = POOL_NEW(&r->memory, entry_name, now->entry_count);
    r->codes = POOL_NEW(&r->memory, word, now->entry_count);
    word live_classes = 0;
    r->has_pairs = false;
    for (int e = 0; e < now->entry_count; e++) {
        if (r->memory.failed || (now->entries[e].bits && !r->names[e].orbit && !name_orbit(r, e)))
            return false;
        const entry_orbit *o = r->names[e].orbit;
        for (int i = 0; o && i < o->arity; i++)
            live_classes |= bit(o->first[i]), r->has_pairs |= i > 0;
    }
    r->live = 0;
    for (int p = 0; p < r->points; p++)
        if (live_classes >> r->class_start[p] & 1)
            r->live_point[r->live_number[p] = (uint8_t)r->live++] = (uint8_t)p;
    r->padded = (r->live + LANES - 1) / LANES * LANES;
    return r->live > 0;
}

/* The rest sorts the live points of one state. Its loops are plain so that they are vectorised. */

static inline uint32_t scrambled(uint32_t x) {
    x = (x ^ x >> 15) * 0x2c1b3c6du;
    return (x ^ x >> 13) * 0x297a2d39u;
}

typedef struct {
    int n, padded;
    int32_t rank[MAX_RELABELLED_POINTS]; /* how many points come before one. Ties have one rank. */
    uint32_t *matrix;                    /* a hash of the entries that name each two points */
} point_order;

/* Breaks ties by the hashes, and returns the number of different ranks. */
static inline int rank_by(point_order *o, const uint32_t *hashes) {
    int32_t keys[MAX_RELABELLED_POINTS];
    int n = o->n, padded = o->padded;
    for (int a = 0; a < padded; a++)
        keys[a] = a < n ? o->rank[a] << 24 | (int32_t)(scrambled(hashes[a]) >> 8) : INT32_MAX;
    word seen = 0;
    for (int block = 0; block < padded; block += LANES) {
        int32_t before[LANES] = {0};
        for (int b = 0; b < n; b++)
            for (int lane = 0; lane < LANES; lane++)
                before[lane] += keys[b] < keys[block + lane];
        memcpy(o->rank + block, before, sizeof before);
    }
    for (int a = 0; a < n; a++)
        seen |= bit(o->rank[a]);
    return popcount(seen);
}

/* For each point, the sum of its column of the matrix, with a weight for each row. */
static inline void weigh_rows(const point_order *o, const uint32_t *weights, int stride,
                              uint32_t *sums) {
    for (int block = 0; block < o->padded; block += LANES) {
        uint32_t own[LANES] = {0};
        for (int b = 0; b < o->n; b++)
            for (int lane = 0; lane < LANES; lane++)
                own[lane] += o->matrix[b * o->padded + block + lane] * weights[b * stride];
        memcpy(sums + block, own, sizeof own);
    }
}

static inline int refine(point_order *o, int ranks) {
    for (int before = 0; before < ranks && ranks < o->n;) {
        uint32_t weights[MAX_RELABELLED_POINTS], sums[MAX_RELABELLED_POINTS];
        for (int a = 0; a < o->padded; a++)
            weights[a] = scrambled((uint32_t)o->rank[a] + 0x9e3779b9u) >> 3 | 1;
        weigh_rows(o, weights, 1, sums);
        before = ranks, ranks = rank_by(o, sums);
    }
    return ranks;
}

/* In a regular structure refinement learns nothing, but common neighbours tell pairs apart. */
static inline void add_common_neighbours(point_order *o) {
    int size = o->n * o->padded;
    uint32_t common[size];
    for (int a = 0; a < o->n; a++)
        weigh_rows(o, o->matrix + a, o->padded, common + a * o->padded);
    for (int i = 0; i < size; i++)
        o->matrix[i] = scrambled(scrambled(common[i]) + o->matrix[i]) >> 3;
}

/* Singles out the first point of the first tie. Those of a tie are mostly alike by now. */
static inline void break_tie(point_order *o) {
    word seen = 0, repeated = 0;
    for (int a = 0; a < o->n; a++)
        repeated |= seen & bit(o->rank[a]), seen |= bit(o->rank[a]);
    int rank = lowest_bit(repeated);
    for (int a = 0, is_later = 0; a < o->n; a++)
        if (o->rank[a] == rank)
            o->rank[a] += is_later, is_later = 1;
}

void VARIANT(relabel_state)(relabeller *r, word *key) {
    const stage *now = r->stage;
    int n = r->live, padded = r->padded, size = r->has_pairs ? n * padded : 1;
    uint32_t matrix[size], own[MAX_RELABELLED_POINTS] = {0};
    memset(matrix, 0, sizeof matrix);
    for (int e = 0; e < now->entry_count; e++) {
        const entry_orbit *orbit = r->names[e].orbit;
        word code = r->codes[e] = code_in(now->entries + e, key);
        if (!code)
            continue;
        const uint8_t *points = r->names[e].points;
        uint32_t hash = scrambled((uint32_t)(code ^ code >> 29) + orbit->salt) >> 1;
        if (orbit->arity == 1)
            own[r->live_number[points[0]]] += hash;
        for (int i = 1; i < orbit->arity; i++)
            for (int j = 0; j < i; j++) {
                int a = r->live_number[points[i]], b = r->live_number[points[j]];
                matrix[a * padded + b] += hash * orbit->role[i];
                matrix[b * padded + a] += hash * orbit->role[j];
            }
    }
    point_order order = {.n = n, .padded = padded, .matrix = matrix};
    for (int a = 0; a < n; a++)
        order.rank[a] = r->live_number[r->class_start[r->live_point[a]]];
    int ranks = rank_by(&order, own);
    if (r->has_pairs && (ranks = refine(&order, ranks)) < n) {
        add_common_neighbours(&order);
        for (ranks = refine(&order, ranks); ranks < n; ranks = refine(&order, ranks + 1))
            break_tie(&order);
    }
    uint8_t image[MAX_RELABELLED_POINTS], taken[MAX_RELABELLED_POINTS] = {0};
    for (int a = 0; a < n; a++)
        image[r->live_point[a]] = r->live_point[order.rank[a] + taken[order.rank[a]]++];
    set_clear(key, now->words);
    key[0] = 1;
    for (int e = 0; e < now->entry_count; e++) {
        if (!r->codes[e])
            continue;
        const entry_orbit *orbit = r->names[e].orbit;
        int index = 0;
        for (int i = 0; i < orbit->arity; i++)
            index += (image[r->names[e].points[i]] - orbit->first[i]) * orbit->stride[i];
        const entry *to = now->entries + orbit->entry_at[index] - 1;
        key[to->word] |= r->codes[e] << to->shift;
    }
}
