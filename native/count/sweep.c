/* Counts and numbers triangulations by the sweep of Alvarez and Seidel (2013).
 *
 * Both computations take the number of `points`, their `turns` as in plane.h with the points in
 * (x, y) order, a matrix of the edges that are `allowed`, and the `memory` limit in MiB.
 * Words are passed in 32-bit pieces, lowest first.
 *
 * A chain is a set of points, joined from left to right. It starts as the lower hull and rises a
 * triangle at a time, by taking in a point or dropping one. Of the triangles that could come next,
 * the leftmost always does, so a triangulation is one path. A state is therefore a chain and a
 * mark, the left corner of the last triangle, which the next one must reach beyond.
 *
 * The triangle above an edge that the mark has passed must have its apex further right. The mark
 * stops at an edge that has no such triangle, which keeps most dead ends out of the tables. */
#include "count/state_table.h"

enum {
    MARK_BITS = 7,
    GROWTH_BITS = 14,                /* a state follows fewer than MAX_POINTS^2 others */
    HEADROOM_BITS = 2 * GROWTH_BITS, /* ... each of which may come in many shards */
    MAX_SPLIT_POINTS = 10,
    MAX_LIMBS = 2 * MAX_POINTS * GROWTH_BITS / 64 + 1,
};

typedef struct {
    int n, words, triangles;
    word *above,
        *below;         /* for a < b, the points between that make an empty triangle on that side */
    bool *passable;     /* for a < b, whether the mark may pass that edge */
    state_table *layer; /* the states after each number of triangles */
    size_t budget;
    watch *timer;
} sweep;

/* A key is the mark in its low bits, and then the chain. */
static inline int mark_of(const word *key) { return (int)(key[0] & (bit(MARK_BITS) - 1)); }

static inline int after(const sweep *s, const word *key, int point) {
    int next = set_next(key, MARK_BITS + point + 1, WORDS(s));
    return next < 0 ? -1 : next - MARK_BITS;
}

static inline void change(const sweep *s, word *to, const word *key, int point, int mark) {
    set_copy(to, key, WORDS(s));
    to[0] ^= (word)(mark_of(key) ^ mark);
    to[(MARK_BITS + point) >> 6] ^= bit(MARK_BITS + point);
}

static inline word *apexes(const sweep *s, word *side, int a, int b) {
    return side + (a * s->n + b) * WORDS(s);
}

static inline int next_apex(const sweep *s, word *side, int a, int b, int from) {
    return set_next(apexes(s, side, a, b), from, WORDS(s));
}

/* Writes the states that follow one, and returns their number. */
static inline int successors(const sweep *s, const word *key, word *found) {
    int count = 0, a = mark_of(key), previous = set_previous(key, MARK_BITS + a) - MARK_BITS;
    for (int b; (b = after(s, key, a)) >= 0; previous = a, a = b) {
        if (previous >= 0 && set_has(apexes(s, s->below, previous, b), a))
            change(s, found + count++ * WORDS(s), key, a, previous);
        for (int q = a; (q = next_apex(s, s->above, a, b, q + 1)) >= 0;)
            change(s, found + count++ * WORDS(s), key, q, a);
        if (!s->passable[a * s->n + b])
            break;
    }
    return count;
}

static inline bool is_nearly_full(word limb) { return limb >> (64 - HEADROOM_BITS); }

static status open_layer(sweep *s, state_table *to, size_t states_before, int limbs) {
    *to = (state_table){.words = WORDS(s), .limbs = limbs};
    return table_resize(to, 2 * states_before + 4 * MAX_POINTS, &s->budget, s->timer);
}

/* Adds a state's count, which follows its key, to that of each state after it. */
static inline status pass_on(sweep *s, const word *state, int limbs, state_table *to) {
    int words = WORDS(s);
    word found[MAX_POINTS * words];
    int count = successors(s, state, found);
    for (int k = 0; k < count; k++)
        __builtin_prefetch(slot_at(to, home_of(to, found + k * words)));
    for (int k = 0; k < count; k++)
        table_add(to, found + k * words, state + words, limbs);
    if (must_stop(s->timer, 100 + 40 * count))
        return STOPPED;
    bool is_full = 4 * (to->used + MAX_POINTS) > 3 * to->capacity;
    return is_full ? table_resize(to, 2 * to->capacity, &s->budget, s->timer) : OK;
}

static status advance(sweep *s, const state_table *from, state_table *to) {
    word top = 0;
    for (size_t i = 0; i < from->capacity; i++)
        top |= slot_at(from, i)[WORDS(s) + from->limbs - 1];
    status result = open_layer(s, to, from->used, from->limbs + is_nearly_full(top));
    for (size_t i = 0; i < from->capacity && result == OK; i++)
        if (*slot_at(from, i))
            result = pass_on(s, slot_at(from, i), from->limbs, to);
    return result;
}

/* If the rank is below the state's count, returns true; if not, subtracts that. */
static bool falls_in(const state_table *t, const word *key, word *rank, int limbs) {
    const word *count = slot_for(t, key) + WORDS(t);
    word rest[MAX_LIMBS];
    bool borrow = false;
    for (int i = 0; i < limbs; i++) {
        bool under = __builtin_sub_overflow(rank[i], i < t->limbs ? count[i] : 0, &rest[i]);
        borrow = __builtin_sub_overflow(rest[i], (word)borrow, &rest[i]) || under;
    }
    if (!borrow)
        set_copy(rank, rest, limbs);
    return borrow;
}

/* Takes the triangle a, point, b off a state, if the rank falls in a state that leads here so. */
static bool step_back(sweep *s, int layer, word *key, int point, int b, word *rank, int limbs,
                      int_list *out) {
    word before[WORDS(s)];
    int a = mark_of(key), last_mark = set_has(key, MARK_BITS + point) ? a : point;
    change(s, before, key, point, 0);
    for (int mark = 0; mark >= 0 && mark <= last_mark; mark = after(s, before, mark)) {
        change(s, before, key, point, mark);
        if (falls_in(&s->layer[layer], before, rank, limbs)) {
            set_copy(key, before, WORDS(s));
            list_push(out, a), list_push(out, point), list_push(out, b);
            return true;
        }
    }
    return false;
}

static status unrank(sweep *s, word *rank, int limbs, int_list *out) {
    const state_table *last = &s->layer[s->triangles];
    size_t i = 0;
    while (i < last->capacity &&
           !(*slot_at(last, i) && falls_in(last, slot_at(last, i), rank, limbs)))
        i++;
    if (i == last->capacity)
        return BAD_INPUT;
    word key[WORDS(s)];
    set_copy(key, slot_at(last, i), WORDS(s));
    for (int layer = s->triangles - 1; layer >= 0; layer--) {
        int a = mark_of(key), b = after(s, key, a), c = after(s, key, b);
        bool done = c >= 0 && set_has(apexes(s, s->above, a, c), b) &&
                    step_back(s, layer, key, b, c, rank, limbs, out);
        for (int p = a; !done && (p = next_apex(s, s->below, a, b, p + 1)) >= 0;)
            done = step_back(s, layer, key, p, b, rank, limbs, out);
    }
    return must_stop(s->timer, 2000 * s->triangles) ? STOPPED : OK;
}

static void find_triangles(sweep *s, const int32_t *turns, const int32_t *allowed) {
    int n = s->n;
    for (int a = 0; a < n; a++)
        for (int b = a + 2; b < n; b++)
            for (int c = a + 1; c < b; c++) {
                const int32_t *ab = turns + (a * n + b) * n, *bc = turns + (b * n + c) * n,
                              *ca = turns + (c * n + a) * n;
                bool empty =
                    ab[c] && allowed[a * n + b] && allowed[a * n + c] && allowed[c * n + b];
                for (int p = a + 1; p < b && empty; p++)
                    empty = ab[p] + bc[p] + ca[p] != 3 * ab[c];
                if (empty)
                    set_add(apexes(s, ab[c] > 0 ? s->above : s->below, a, b), c);
                s->passable[a * n + c] |= empty && ab[c] < 0;
            }
}

/* Writes the lower hull as a key, and sets the number of triangles, which is 0 on a line. */
static void find_hull(sweep *s, const int32_t *turns, word *key) {
    int n = s->n;
    s->triangles = 2 * n - 2;
    set_add(key, MARK_BITS);
    for (int side = -1; side <= 1; side += 2)
        for (int a = 0, next; a < n - 1; a = next, s->triangles--) {
            next = a + 1;
            for (int c = a + 2; c < n; c++)
                next = turns[(a * n + next) * n + c] == side ? c : next;
            if (side < 0)
                set_add(key, MARK_BITS + next);
            else
                s->passable[a * n + next] = true;
        }
}

static inline word joined(const int32_t *pieces) {
    return (uint32_t)pieces[0] | (word)(uint32_t)pieces[1] << 32;
}

/* Reads the shared arguments, and makes the first layer. */
static status open_sweep(sweep *s, arguments *input, pool *memory, watch *timer) {
    int n = number_in(input, "points", 1, MAX_POINTS);
    int mebibytes = number_in(input, "memory", 0, INT32_MAX);
    int_array turns = array_in(input, "turns", ANY_VALUE);
    int_array allowed = array_in(input, "allowed", ANY_VALUE);
    if (input->faulty || turns.size != (size_t)(n * n * n) || allowed.size != (size_t)(n * n))
        return BAD_INPUT;
    if (!fits_variant(MARK_BITS + n))
        return OTHER_WIDTH;
    *s = (sweep){.n = n,
                 .words = words_for(MARK_BITS + n),
                 .budget = (size_t)mebibytes << 20,
                 .timer = timer};
    s->above = POOL_NEW(memory, word, n * n * s->words);
    s->below = POOL_NEW(memory, word, n * n * s->words);
    s->passable = POOL_NEW(memory, bool, n *n);
    s->layer = POOL_NEW(memory, state_table, 2 * n);
    word *hull = POOL_NEW(memory, word, s->words);
    if (memory->failed)
        return NO_MEMORY;
    find_triangles(s, turns.at, allowed.at);
    find_hull(s, turns.at, hull);
    status result = open_layer(s, s->layer, 0, 1);
    if (result == OK && s->triangles)
        table_add(s->layer, hull, &(word){1}, 1);
    return result;
}

static void close_sweep(sweep *s) {
    for (int k = 0; s->layer && k <= s->triangles; k++)
        table_free(&s->layer[k], &s->budget);
}

/* It also takes `ranks`, each of so many `limbs`. The result is, for each, the triangles as triples
 * of points. */
status VARIANT(unrank_triangulations)(arguments *input, int_list *out, pool *memory, watch *timer) {
    sweep s = {0};
    int limbs = number_in(input, "limbs", 1, MAX_LIMBS);
    int_array ranks = array_in(input, "ranks", ANY_VALUE);
    status result =
        ranks.size % (size_t)(2 * limbs) ? BAD_INPUT : open_sweep(&s, input, memory, timer);
    for (int k = 0; k < s.triangles && result == OK; k++)
        result = advance(&s, &s.layer[k], &s.layer[k + 1]);
    word rank[MAX_LIMBS];
    for (size_t at = 0; result == OK && at < ranks.size;) {
        for (int i = 0; i < limbs; i++, at += 2)
            rank[i] = joined(ranks.at + at);
        result = unrank(&s, rank, limbs, out);
    }
    close_sweep(&s);
    return result;
}

/* A shard is some states of one layer: how many layers follow, the words of a key and of a count,
 * and then each state's key and count. This makes the next layer of some, and gives its number. */
static status advance_shards(sweep *s, const arguments *shards, int *layer) {
    int words = WORDS(s), limbs = 1;
    size_t states = 0;
    for (size_t number = 0; number < shards->count; number++) {
        const int_array *shard = &shards->parts[number].numbers;
        const int32_t *at = shard->at;
        if (shard->size < SHARD_HEADER || at[0] != shards->parts->numbers.at[0] || at[0] < 1 ||
            at[0] > s->triangles || at[1] != words || at[2] < 1 || at[2] >= MAX_LIMBS)
            return BAD_INPUT;
        size_t size = 2 * (size_t)(words + at[2]);
        if ((shard->size - SHARD_HEADER) % size)
            return BAD_INPUT;
        word top = 0;
        for (size_t end = SHARD_HEADER + size; end <= shard->size; end += size, states++)
            top |= joined(at + end - 2);
        limbs = max_int(limbs, at[2] + is_nearly_full(top));
    }
    *layer = s->triangles - shards->parts->numbers.at[0] + 1;
    status result = open_layer(s, &s->layer[*layer], states, limbs);
    word state[words + MAX_LIMBS];
    for (size_t number = 0; number < shards->count; number++) {
        const int_array *shard = &shards->parts[number].numbers;
        for (size_t at = SHARD_HEADER; at < shard->size && result == OK;) {
            for (int i = 0; i < words + shard->at[2]; i++, at += 2)
                state[i] = joined(shard->at + at);
            bool fits = mark_of(state) < s->n && set_next(state, MARK_BITS + s->n, words) < 0;
            result = fits ? pass_on(s, state, shard->at[2], &s->layer[*layer]) : BAD_INPUT;
        }
    }
    return result;
}

/* A state's shard is given by which of a few points its chain has. Most steps change none of them,
 * so few states are reached from more than one shard. */
static status write_shards(const sweep *s, int layer, int_array points, int_list *out) {
    const state_table *t = &s->layer[layer];
    size_t shards = (size_t)1 << points.size, size = 2 * slot_words(t);
    size_t place[1 << MAX_SPLIT_POINTS] = {0}, total = (1 + SHARD_HEADER) * shards + t->used * size;
    uint16_t *shard_of = calloc(t->capacity, sizeof *shard_of);
    if (!shard_of || total > INT32_MAX || 4 * total > s->budget || !(out->at = calloc(total, 4))) {
        free(shard_of);
        return NO_MEMORY;
    }
    for (size_t i = 0; i < t->capacity; i++) {
        unsigned shard = 0;
        for (size_t p = 0; p < points.size; p++)
            shard = 2 * shard + set_has(slot_at(t, i), MARK_BITS + points.at[p]);
        place[shard_of[i] = (uint16_t)shard] += *slot_at(t, i) != 0;
    }
    out->size = out->capacity = total;
    for (size_t shard = 0, start = shards; shard < shards; shard++) {
        size_t states = place[shard];
        out->at[shard] = (int32_t)start;
        memcpy(out->at + start, (int32_t[]){s->triangles - layer, WORDS(s), t->limbs},
               sizeof(int32_t[SHARD_HEADER]));
        place[shard] = start + SHARD_HEADER;
        start += SHARD_HEADER + states * size;
    }
    for (size_t i = 0; i < t->capacity; i++)
        for (size_t half = 0; *slot_at(t, i) && half < size; half++)
            out->at[place[shard_of[i]]++] =
                (int32_t)(uint32_t)(slot_at(t, i)[half / 2] >> 32 * (half & 1));
    free(shard_of);
    return OK;
}

/* Goes on from some `shards`, or with none from the start, for as long as a layer has fewer states
 * than `small`. The `split_points` choose a state's shard. The result says where each shard starts
 * in it, and then has the shards. */
status VARIANT(sweep_layers)(arguments *input, int_list *out, pool *memory, watch *timer) {
    sweep s = {0};
    int layer = 0;
    size_t small = (size_t)number_in(input, "small", 0, INT32_MAX);
    int_array split_points = array_in(input, "split_points", ANY_VALUE);
    const arguments *shards = parts_in(input, "shards");
    status result = open_sweep(&s, input, memory, timer);
    if (result == OK &&
        (split_points.size > MAX_SPLIT_POINTS || !all_within(split_points, 0, s.n - 1)))
        result = BAD_INPUT;
    if (result == OK && shards->count)
        result = advance_shards(&s, shards, &layer);
    for (; result == OK && layer < s.triangles && s.layer[layer].used < small; layer++) {
        result = advance(&s, &s.layer[layer], &s.layer[layer + 1]);
        table_free(&s.layer[layer], &s.budget);
    }
    if (result == OK)
        result = write_shards(&s, layer, split_points, out);
    close_sweep(&s);
    return result;
}
