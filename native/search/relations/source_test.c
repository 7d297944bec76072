/* The word-parallel test of a parent's children.
 *
 * An order of a child is an order of the parent with the new source put in somewhere. The parent is
 * a maxicode, so up to that place only its orders that tie with its own code matter. Their tree is
 * walked once. At each node, a candidate whose targets are all placed could come next, and is
 * rejected if its row is then larger than the parent's; at a leaf, if it is larger than itself.
 *
 * Twins are placed in their own order only, and a candidate must point to the first ones of a
 * class. If a candidate ties, and so does a vertex of the parent, taking that vertex first is at
 * least as good, since nothing points to the source. Only if none does is that one candidate
 * followed on. */
#include "search/relations/source_test.h"

typedef struct {
    const parent *parent;
    unsigned vertices;
    lanes candidates[GROUPS];
    lanes larger[GROUPS]; /* those that the walk has beaten ... */
    uint64_t alive;       /* ... and those that no continuation has */
    uint32_t *orders;
    int64_t nodes;
} source_walk;

/* Each row's arcs to the placed vertices, by their places. */
typedef struct {
    lanes parent, candidates[GROUPS];
} images;

static inline lanes place_in(lanes image, lanes rows, unsigned vertex, int depth) {
    return image |
           (((rows & every_lane(vertex)) == every_lane(vertex)) & every_lane(vertex_bit(depth)));
}

static inline lanes placeable(lanes rows, unsigned placed) {
    return (rows & ~every_lane(placed)) == 0;
}

/* The unplaced vertices that are not waiting for a twin. */
static inline unsigned next_in_turn(const source_walk *w, unsigned placed) {
    return w->vertices & ~placed & ~(w->parent->twins & ~(placed >> 1));
}

/* The source is placed already, so the parent's vertices come one place later than usual. */
static void follow_on(source_walk *w, int index, int depth, unsigned placed, lanes image) {
    const parent *p = w->parent;
    w->nodes++;
    bool last = depth == p->size;
    lanes own =
        every_lane(last ? (unsigned)w->candidates[index / LANES][index % LANES] : row_of(p, depth));
    unsigned ready = lane_mask(placeable(p->rows, placed)) & next_in_turn(w, placed);
    if (ready & lane_mask(image > own))
        w->alive &= ~bit(index);
    unsigned ties = ready & lane_mask(image == own);
    if (last && ties && w->orders)
        w->orders[index]++;
    for (; ties && !last && w->alive & bit(index); ties &= ties - 1)
        follow_on(w, index, depth + 1, placed | (ties & -ties),
                  place_in(image, p->rows, ties & -ties, depth));
}

static inline void reach_leaf(source_walk *w, const images *at, int groups) {
    for (int g = 0; g < groups; g++) {
        w->larger[g] |= at->candidates[g] > w->candidates[g];
        for (unsigned equal =
                 w->orders ? lane_mask((at->candidates[g] == w->candidates[g]) & ~w->larger[g]) : 0;
             equal; equal &= equal - 1)
            w->orders[g * LANES + lowest_bit(equal)]++;
    }
}

static inline images place_all(const source_walk *w, images at, unsigned vertex, int depth,
                               int groups) {
    at.parent = place_in(at.parent, w->parent->rows, vertex, depth);
    for (int g = 0; g < groups; g++)
        at.candidates[g] = place_in(at.candidates[g], w->candidates[g], vertex, depth);
    return at;
}

static void walk_few(source_walk *, int depth, unsigned placed, const images *);
static void walk_many(source_walk *, int depth, unsigned placed, const images *);

/* Compiled once for one group of candidates, and once for all. */
static inline __attribute__((always_inline)) void walk(source_walk *w, int depth, unsigned placed,
                                                       const images *from, int groups) {
    const parent *p = w->parent;
    images at = *from;
    for (; depth < p->size; depth++) {
        w->nodes++;
        lanes own = every_lane(row_of(p, depth)), tied[GROUPS];
        for (int g = 0; g < groups; g++) {
            lanes ready = placeable(w->candidates[g], placed);
            w->larger[g] |= ready & (at.candidates[g] > own);
            tied[g] = ready & (at.candidates[g] == own);
        }
        unsigned ties =
            lane_mask(placeable(p->rows, placed) & (at.parent == own)) & next_in_turn(w, placed);
        if (!ties) {
            uint64_t equal = 0;
            for (int g = 0; g < groups; g++)
                equal |= (uint64_t)lane_mask(tied[g] & ~w->larger[g]) << g * LANES;
            if (equal &= w->alive)
                follow_on(w, lowest_bit(equal), depth + 1, placed, at.parent);
            return;
        }
        for (; ties & (ties - 1); ties &= ties - 1) {
            images below = place_all(w, at, ties & -ties, depth, groups);
            (groups == 1 ? walk_few : walk_many)(w, depth + 1, placed | (ties & -ties), &below);
        }
        at = place_all(w, at, ties, depth, groups);
        placed |= ties;
    }
    reach_leaf(w, &at, groups);
}

static void walk_few(source_walk *w, int depth, unsigned placed, const images *from) {
    walk(w, depth, placed, from, 1);
}

static void walk_many(source_walk *w, int depth, unsigned placed, const images *from) {
    walk(w, depth, placed, from, GROUPS);
}

uint64_t test_sources(const parent *p, const int16_t *rows, int count, uint32_t *orders,
                      watch *timer) {
    source_walk w = {.parent = p,
                     .vertices = 2 * vertex_bit(0) - (2 * vertex_bit(0) >> p->size),
                     .alive = range_mask(0, count, 0),
                     .orders = orders};
    memcpy(w.candidates, rows, sizeof w.candidates);
    if (orders)
        memset(orders, 0, BATCH * sizeof *orders);
    (count <= LANES ? walk_few : walk_many)(&w, 0, 0, &(images){0});
    timer->fuel -= 15 * w.nodes;
    for (int g = 0; g < GROUPS; g++)
        w.alive &= ~((uint64_t)lane_mask(w.larger[g]) << g * LANES);
    return w.alive;
}
