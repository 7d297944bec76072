/* Counts triangulations by the sweep of Alvarez and Seidel (2013).
 *
 * Arguments: those of layers.h; the number of `points` and their `turns`, as in plane.h, with the
 * points in order from left to right; and a matrix of the edges that are `allowed`. The label of a
 * step has the three corners of its triangle, a byte for each.
 *
 * A chain is a set of points, joined from left to right. It starts as the lower hull and rises a
 * triangle at a time, by taking in a point or dropping one. Of the triangles that could come next,
 * the leftmost always does, so a triangulation is one path. A state is therefore a chain and a
 * mark, the left corner of the last triangle, which the next one must reach beyond.
 *
 * The triangle above an edge that the mark has passed must have its apex further right. The mark
 * stops at an edge that has no such triangle, which keeps most dead ends out of the tables. */
#include "count/layers.h"

enum { MARK_BITS = 7, SPLIT_POINTS = 7 /* whose bits number the SHARDS */ };

typedef struct {
    machine machine;
    int n, words, triangles;
    word *above,
        *below;     /* for a < b, the points between that make an empty triangle on that side */
    bool *passable; /* for a < b, whether the mark may pass that edge */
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

static inline word triangle(int a, int b, int c) { return (word)(a << 16 | b << 8 | c); }

static void expand(machine *base, const word *key, sink *to) {
    const sweep *s = (sweep *)base;
    word next[WORDS(s)];
    if (mark_of(key) >= s->n || set_next(key, MARK_BITS + s->n, WORDS(s)) >= 0) {
        to->outcome = BAD_INPUT; /* from a damaged checkpoint */
        return;
    }
    int a = mark_of(key), previous = set_previous(key, MARK_BITS + a) - MARK_BITS;
    for (int b; (b = after(s, key, a)) >= 0; previous = a, a = b) {
        if (previous >= 0 && set_has(apexes(s, s->below, previous, b), a)) {
            change(s, next, key, a, previous);
            emit(to, next, triangle(previous, a, b));
        }
        for (int q = a; (q = next_apex(s, s->above, a, b, q + 1)) >= 0;) {
            change(s, next, key, q, a);
            emit(to, next, triangle(a, q, b));
        }
        if (!s->passable[a * s->n + b])
            break;
    }
}

/* A state's shard is given by which of a few points its chain has. Most steps change none of them,
 * so few states are reached from more than one shard. */
static unsigned shard_of(const machine *base, const word *key) {
    int n = ((const sweep *)base)->n;
    unsigned shard = 0;
    for (int i = 1; i <= SPLIT_POINTS; i++)
        shard = 2 * shard + set_has(key, MARK_BITS + (n - 1) * i / (SPLIT_POINTS + 1));
    return shard;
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

status VARIANT(sweep_triangulations)(arguments *input, int_list *out, pool *memory, watch *timer) {
    int n = number_in(input, "points", 1, MAX_POINTS);
    int_array turns = array_in(input, "turns", ANY_VALUE);
    int_array allowed = array_in(input, "allowed", ANY_VALUE);
    if (input->faulty || turns.size != (size_t)(n * n * n) || allowed.size != (size_t)(n * n))
        return BAD_INPUT;
    if (!fits_variant(MARK_BITS + n))
        return OTHER_WIDTH;
    sweep s = {.n = n, .words = words_for(MARK_BITS + n)};
    s.above = POOL_NEW(memory, word, n * n * s.words);
    s.below = POOL_NEW(memory, word, n * n * s.words);
    s.passable = POOL_NEW(memory, bool, n *n);
    word *hull = POOL_NEW(memory, word, s.words);
    if (memory->failed)
        return NO_MEMORY;
    find_triangles(&s, turns.at, allowed.at);
    find_hull(&s, turns.at, hull);
    s.machine = (machine){.steps = s.triangles,
                          .start = hull,
                          .words = s.words,
                          .growth_bits = 8,
                          .expand = expand,
                          .shard_of = shard_of};
    return s.triangles ? VARIANT(run_machine)(&s.machine, input, out, timer) : BAD_INPUT;
}
