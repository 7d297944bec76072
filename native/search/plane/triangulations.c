/* Triangulations of a region, by Popov's search.
 *
 * Arguments: those of plane.h, and `sides`, which says whether each half-edge is in the region.
 *
 * The node at depth d is a set of d triangles, grown from the least side of the region.
 * An edge is open while a triangle lies on one side of it and another is owed on the other. The
 * children put each possible triangle on the least open edge, in the order of their third points,
 * so every triangulation is reached once. Any crossing-free edge set extends to a triangulation,
 * so no branch is empty.
 *
 * Two distinct empty triangles overlap only if their sides cross. A bitset of the crossed edges
 * therefore does the work of a table of the triangles that exclude each other. */
#include "search/plane/plane.h"

/* A half-edge is 2 * edge + side, with side 1 on the left of the way from the lesser end. */
typedef struct {
    uint16_t half[2]; /* the other two sides of the triangle, facing into it */
} triangle;

/* A node is these bitsets of edges, one after another. */
enum { OPEN, OPEN_LEFT, CROSSED, CHOSEN, NODE_SETS };

enum { BULK_EDGES = 24 }; /* some hundred thousand steps at most */

typedef struct {
    plane plane;
    int size, edges; /* the triangles and edges in every triangulation */
    int *first;      /* for each half-edge, where its empty triangles begin */
    triangle *triangles;
    word *toggles; /* for each edge, itself as a set, or nothing on a side that is never open */
    word *nodes;
} triangulation_search;

static inline word *node_at(const triangulation_search *t, int depth) {
    return t->nodes + depth * NODE_SETS * WORDS(&t->plane);
}

/* The half-edge on which the next triangle goes. */
static inline int least_open(const word *node, int words) {
    int w = 0;
    while (w < words - 1 && !node[OPEN * words + w])
        w++;
    int place = lowest_bit(node[OPEN * words + w]);
    return 2 * (64 * w + place) + (int)(node[OPEN_LEFT * words + w] >> place & 1);
}

static inline bool fits(const word *node, triangle next, int words) {
    const word *crossed = node + CROSSED * words;
    bool first = set_has(crossed, next.half[0] >> 1), second = set_has(crossed, next.half[1] >> 1);
    return !(first | second);
}

/* Sets all of `to` but its chosen edges. A new side opens, away from the triangle, or closes. */
static inline void place(const triangulation_search *t, const word *restrict from,
                         word *restrict to, int base, triangle next) {
    const plane *p = &t->plane;
    int words = WORDS(p), a = next.half[0], b = next.half[1];
    const word *toggle_base = t->toggles + (base >> 1) * words;
    const word *toggle_a = t->toggles + (a >> 1) * words, *toggle_b = t->toggles + (b >> 1) * words;
    word a_on_right = (word)(a & 1) - 1, b_on_right = (word)(b & 1) - 1;
    for (int w = 0; w < words; w++) {
        to[OPEN * words + w] = from[OPEN * words + w] ^ toggle_base[w] ^ toggle_a[w] ^ toggle_b[w];
        to[OPEN_LEFT * words + w] =
            from[OPEN_LEFT * words + w] | (toggle_a[w] & a_on_right) | (toggle_b[w] & b_on_right);
        to[CROSSED * words + w] =
            from[CROSSED * words + w] | edges_across(p, a >> 1)[w] | edges_across(p, b >> 1)[w];
    }
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    triangulation_search *t = s->state;
    if (!t->size)
        return NO_CHILD;
    int words = WORDS(&t->plane);
    word *from = node_at(t, depth), *to = node_at(t, depth + 1);
    int base = least_open(from, words);
    const triangle *options = t->triangles + t->first[base];
    uint64_t count = (uint64_t)(t->first[base + 1] - t->first[base]);
    while (*key < count && !fits(from, options[*key], words))
        ++*key;
    if (*key >= count)
        return NO_CHILD;
    timer->budget -= 4 * words;
    place(t, from, to, base, options[*key]);
    word *chosen = to + CHOSEN * words;
    set_copy(chosen, from + CHOSEN * words, words);
    set_add(chosen, options[*key].half[0] >> 1);
    set_add(chosen, options[*key].half[1] >> 1);
    assert(!sets_meet(chosen, edges_across(&t->plane, options[*key].half[0] >> 1), words));
    assert(!sets_meet(chosen, edges_across(&t->plane, options[*key].half[1] >> 1), words));
    return depth + 1 < t->size
               ? if_canonical(s, &t->plane, chosen, to + CROSSED * words, INNER, timer)
               : if_canonical(s, &t->plane, chosen, NULL, OBJECT, timer);
}

static void write_known(const search *s, int depth, uint8_t *cells) {
    const triangulation_search *t = s->state;
    const word *node = node_at(t, depth);
    for (int edge = 0; edge < s->cells; edge++) {
        bool chosen = set_has(node + CHOSEN * WORDS(&t->plane), edge);
        if (chosen || set_has(node + CROSSED * WORDS(&t->plane), edge))
            cells[edge] = chosen;
    }
}

static void write_triangulation(const search *s, int depth, uint8_t *cells) {
    const triangulation_search *t = s->state;
    set_unpack(node_at(t, depth) + CHOSEN * WORDS(&t->plane), s->cells, cells);
}

/* The crossing-free sets of these edges to which none, and none that was passed over, can be added.
 * Order no longer matters. Parts that do not cross each other multiply, and each part branches
 * where it is narrowest: every edge is chosen or crossed (the pivot of Bron and Kerbosch). */
static uint64_t count_ways(const word *crossing, word edges, word passed, watch *timer) {
    uint64_t product = 1;
    while (edges && product) {
        word part = edges & -edges, branches = 0;
        for (word seen = 0, rest = part, fewest = 65; rest; rest = part & ~seen) {
            word edge = rest & -rest, across = crossing[lowest_bit(rest)];
            word rivals = (across | edge) & edges;
            seen |= edge;
            part |= across & (edge & edges ? edges | passed : edges);
            branches = (word)popcount(rivals) < fewest ? rivals : branches;
            fewest = (word)popcount(branches);
        }
        word own = edges & part, own_passed = passed & part;
        edges &= ~part;
        passed &= ~part;
        timer->budget -= 25;
        if (popcount(own) <= 2 && !own_passed) { /* one edge, or a quadrilateral's diagonals */
            product *= (uint64_t)popcount(own);
            continue;
        }
        uint64_t ways = 0;
        for (; branches; branches &= branches - 1) {
            word edge = branches & -branches, free = ~crossing[lowest_bit(branches)];
            own &= ~edge;
            word still = own_passed & free, left = own & free;
            for (word rest = still; rest && left; rest &= rest - 1)
                left = crossing[lowest_bit(rest)] & left ? left : 0;
            ways += left ? count_ways(crossing, left, still, timer) : !still;
            own_passed |= edge;
        }
        product *= ways;
    }
    return passed ? 0 : product;
}

/* Renumbers the edges that are still possible into one word. */
static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    const triangulation_search *t = s->state;
    int words = WORDS(&t->plane);
    const word *node = node_at(t, depth);
    word possible[words], crossing[64];
    for (int w = 0; w < words; w++)
        possible[w] =
            range_mask(0, s->cells, w) & ~node[CROSSED * words + w] & ~node[CHOSEN * words + w];
    int edges = set_size(possible, words),
        missing = t->edges - set_size(node + CHOSEN * words, words);
    if (edges > 64 || missing > BULK_EDGES)
        return false;
    for (int i = 0, e = -1; i < edges; i++) {
        e = set_next(possible, e + 1, words);
        crossing[i] = set_select(edges_across(&t->plane, e), possible, words);
    }
    timer->budget -= 4 * edges * words;
    *count += count_ways(crossing, range_mask(0, edges, 0), 0, timer);
    return true;
}

/* `half_edge` gives, for two points joined by an edge, the half-edge on the left of the way from
 * the first to the second, and otherwise -1. */
static void list_empty_triangles(triangulation_search *t, const int *half_edge, word *left,
                                 const int32_t *in_region) {
    const plane *p = &t->plane;
    enum { POINT_WORDS = MAX_POINTS / 64 };
    int n = p->points, count = 0;
    for (int pair = 0; pair < n * n; pair++)
        for (int c = 0; c < n; c++)
            if (turn(p, pair / n, pair % n, c) > 0)
                set_add(left + pair * POINT_WORDS, c);
    for (int half = 0; half < 2 * p->edges; half++) {
        int a = p->ends[half ^ 1], b = p->ends[half];
        t->first[half] = count;
        for (int c = 0; c < n && in_region[half]; c++) {
            int bc = b * n + c, ca = c * n + a;
            if (turn(p, a, b, c) <= 0 || half_edge[bc] < 0 || half_edge[ca] < 0)
                continue;
            word inside = 0;
            for (int w = 0; w < POINT_WORDS; w++)
                inside |= left[(a * n + b) * POINT_WORDS + w] & left[bc * POINT_WORDS + w] &
                          left[ca * POINT_WORDS + w];
            if (!inside)
                t->triangles[count++] =
                    (triangle){{(uint16_t)half_edge[bc], (uint16_t)half_edge[ca]}};
        }
    }
    t->first[2 * p->edges] = count;
}

static inline bool has_triangles(const triangulation_search *t, int half) {
    return t->first[half] < t->first[half + 1];
}

/* The place of a half-edge's triangle in the largest triangulation, which takes every edge that no
 * earlier one of it crosses. `largest` is a node with those crossings. */
static int place_in_largest(const triangulation_search *t, const word *largest, int half) {
    int place = t->first[half];
    while (!fits(largest, t->triangles[place], WORDS(&t->plane)))
        place++;
    return place;
}

/* Counts the triangles of the largest triangulation that can be reached from a half-edge. */
static int flood(const triangulation_search *t, const word *largest, int half, bool *reached) {
    if (reached[half] || !has_triangles(t, half))
        return 0;
    triangle face = t->triangles[place_in_largest(t, largest, half)];
    reached[half] = reached[face.half[0]] = reached[face.half[1]] = true;
    return 1 + flood(t, largest, half ^ 1, reached) + flood(t, largest, face.half[0] ^ 1, reached) +
           flood(t, largest, face.half[1] ^ 1, reached);
}

/* Opens the least side of each connected part of the region. A side is an edge with triangles on
 * one side only. Points on a line have none, and the size stays 0. */
static void open_first_sides(triangulation_search *t, const word *largest, bool *reached) {
    int words = WORDS(&t->plane);
    for (int e = 0; e < t->plane.edges; e++) {
        bool right = has_triangles(t, 2 * e), left = has_triangles(t, 2 * e + 1);
        if (!set_size(edges_across(&t->plane, e), words)) /* it is in every triangulation */
            set_add(t->nodes + CHOSEN * words, e);
        if (left != right && reached[2 * e + left])
            continue;
        set_add(t->toggles + e * words, e);
        if (left != right) {
            t->size += flood(t, largest, 2 * e + left, reached);
            set_add(t->nodes + OPEN * words, e);
            if (left)
                set_add(t->nodes + OPEN_LEFT * words, e);
        }
    }
}

/* Up to symmetry, a poor start is beaten only by an image of the last triangles, and a large point
 * set would never get past it. So the largest triangulation, which is canonical, goes first. */
static void lead_with_largest(triangulation_search *t, const word *largest) {
    for (int half = 0; half < 2 * t->plane.edges; half++)
        if (has_triangles(t, half) && !set_has(largest + CROSSED * WORDS(&t->plane), half >> 1)) {
            triangle *found = t->triangles + place_in_largest(t, largest, half), kept = *found;
            *found = t->triangles[t->first[half]];
            t->triangles[t->first[half]] = kept;
        }
}

status VARIANT(make_triangulations)(search *s, arguments *input) {
    plane p;
    status result = plane_init(&p, input, &s->memory);
    if (result != OK)
        return result;
    int_array sides = array_in(input, "sides", 0, 1);
    if (input->faulty || !p.turns || sides.size != 2 * (size_t)p.edges)
        return BAD_INPUT;
    int n = p.points;
    triangulation_search *t = POOL_NEW(&s->memory, triangulation_search, 1);
    if (!t)
        return NO_MEMORY;
    t->plane = p;
    t->first = POOL_NEW(&s->memory, int, 2 * p.edges + 1);
    t->triangles = POOL_NEW(&s->memory, triangle, p.edges * n);
    t->toggles = POOL_NEW(&s->memory, word, p.edges * p.words);
    t->nodes = POOL_NEW(&s->memory, word, (2 * n + 1) * NODE_SETS * p.words);
    int *half_edge = POOL_NEW(&s->memory, int, (n * n));
    word *largest = POOL_NEW(&s->memory, word, NODE_SETS * p.words);
    bool *reached = POOL_NEW(&s->memory, bool, 2 * p.edges);
    word *left = POOL_NEW(&s->memory, word, n * n * (MAX_POINTS / 64));
    if (s->memory.failed)
        return NO_MEMORY;
    for (int pair = 0; pair < n * n; pair++)
        half_edge[pair] = -1;
    for (int half = 0; half < 2 * p.edges; half++)
        half_edge[p.ends[half ^ 1] * n + p.ends[half]] = half;
    list_empty_triangles(t, half_edge, left, sides.at);
    for (int e = 0; e < p.edges; e++)
        for (int w = 0; w < p.words && !set_has(largest + CROSSED * p.words, e); w++)
            largest[CROSSED * p.words + w] |= edges_across(&p, e)[w];
    t->edges = p.edges - set_size(largest + CROSSED * p.words, p.words);
    open_first_sides(t, largest, reached);
    if (s->symmetry)
        lead_with_largest(t, largest);
    s->state = t;
    s->cells = p.edges;
    s->max_depth = 2 * n;
    s->child = child;
    s->write = write_triangulation;
    s->write_known = write_known;
    s->count_below = s->symmetry ? NULL : count_below;
    return OK;
}
