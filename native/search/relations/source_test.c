/* The word-parallel test of a parent's children.
 *
 * An order of a child is an order of the parent with the new source put in somewhere. The parent is
 * a maxicode, so up to that place only its orders that tie with its own code matter. Their tree is
 * walked once. At each node, a candidate whose targets are all placed could come next, and is
 * rejected if its row is then larger than the parent's; at a leaf, if it is larger than itself.
 *
 * Twins are placed in their own order only. If a candidate ties, and so does a vertex of the
 * parent, taking that vertex first is at least as good, since nothing points to the source. Only if
 * none does is that one candidate followed on.
 *
 * The tree is small and its shape cannot be predicted. So it is walked from a queue, with no branch
 * that depends on the shape, and the processor overlaps the steps. */
#include "search/relations/source_test.h"

#include "digraph.h"

enum { MOST_STEPS = 96 }; /* in one queue */

typedef struct {
    const parent *parent;
    unsigned vertices;
    lanes candidates[GROUPS];
    lanes larger[GROUPS]; /* those that the walk has beaten ... */
    uint64_t alive;       /* ... and those that no continuation has */
    uint32_t *orders;
    int64_t nodes;
} source_walk;

/* A node of the tree, with each row's arcs to the placed vertices, by their places. */
typedef struct {
    int depth;
    unsigned placed;
    lanes parent, candidates[GROUPS];
} tie_node;

/* The vertices that are still to be tried after a node. */
typedef struct {
    uint16_t node, ties;
} task;

typedef struct {
    tie_node nodes[MOST_STEPS + LANES];
    task tasks[2 * MOST_STEPS + LANES];
    int node_count, task_count;
} queue;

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
    w->alive &= ~((word)((ready & lane_mask(image > own)) != 0) << index);
    unsigned ties = ready & lane_mask(image == own);
    if (last && ties && w->orders)
        w->orders[index]++;
    for (; ties && !last && w->alive & bit(index); ties &= ties - 1)
        follow_on(w, index, depth + 1, placed | (ties & -ties),
                  place_in(image, p->rows, ties & -ties, depth));
}

/* At a node that no vertex of the parent continues, some candidate may tie. */
static inline void end_at(source_walk *w, const tie_node *at, int groups) {
    const parent *p = w->parent;
    uint64_t equal = 0;
    if (at->depth == p->size) {
        for (int g = 0; g < groups; g++) {
            w->larger[g] |= at->candidates[g] > w->candidates[g];
            equal |= (uint64_t)lane_mask(at->candidates[g] == w->candidates[g]) << g * LANES;
        }
        FOR_EACH(index, w->orders ? equal : 0)
        w->orders[index]++;
        return;
    }
    lanes own = every_lane(row_of(p, at->depth));
    for (int g = 0; g < groups; g++) {
        lanes tied = placeable(w->candidates[g], at->placed) & (at->candidates[g] == own);
        equal |= (uint64_t)lane_mask(tied & ~w->larger[g]) << g * LANES;
    }
    if (equal &= w->alive)
        follow_on(w, lowest_bit(equal), at->depth + 1, at->placed, at->parent);
}

static void walk_from(source_walk *, const tie_node *, unsigned vertex);

/* Compiled once for each number of groups. */
static inline __attribute__((always_inline)) void walk(source_walk *w, queue *q, int groups) {
    const parent p = *w->parent;
    lanes candidates[GROUPS], larger[GROUPS];
    for (int g = 0; g < groups; g++)
        candidates[g] = w->candidates[g], larger[g] = w->larger[g];
    int16_t own_rows[1 + LANES]; /* from the last depth to the first */
    memcpy(own_rows + 1, &p.rows, sizeof p.rows);
    own_rows[1 + TOP_BIT - p.size] = INT16_MAX; /* so that a leaf rejects nothing here */
    uint8_t ends[MOST_STEPS + 1];
    int done = 0, nodes = q->node_count, tasks = q->task_count, end_count = 0;
    for (; done < tasks && done < MOST_STEPS; done++) {
        task next = q->tasks[done];
        const tie_node *from = &q->nodes[next.node];
        tie_node *to = &q->nodes[nodes];
        unsigned vertex = next.ties & -next.ties, placed = from->placed | vertex;
        int depth = from->depth;
        q->tasks[tasks] = (task){next.node, (uint16_t)(next.ties ^ vertex)};
        tasks += next.ties != vertex;
        lanes own = every_lane((unsigned)own_rows[TOP_BIT - depth]);
        lanes image = place_in(from->parent, p.rows, vertex, depth);
        unsigned ties =
            lane_mask(placeable(p.rows, placed) & (image == own)) & next_in_turn(w, placed);
        for (int g = 0; g < groups; g++) {
            lanes moved = place_in(from->candidates[g], candidates[g], vertex, depth);
            larger[g] |= placeable(candidates[g], placed) & (moved > own);
            to->candidates[g] = moved;
        }
        to->depth = depth + 1, to->placed = placed, to->parent = image;
        q->tasks[tasks] = (task){(uint16_t)nodes, (uint16_t)ties};
        tasks += ties != 0;
        ends[end_count] = (uint8_t)nodes++;
        end_count += !ties;
    }
    w->nodes += done;
    for (int g = 0; g < groups; g++)
        w->larger[g] = larger[g];
    for (int i = 0; i < end_count; i++)
        end_at(w, &q->nodes[ends[i]], groups);
    for (; done < tasks; done++) {
        tie_node *from = &q->nodes[q->tasks[done].node];
        for (int g = groups; g < GROUPS; g++)
            from->candidates[g] = (lanes){0};
        for (unsigned ties = q->tasks[done].ties; ties; ties &= ties - 1)
            walk_from(w, from, ties & -ties);
    }
}

/* A tree that is too large for one queue goes on in others. */
static void walk_from(source_walk *w, const tie_node *node, unsigned vertex) {
    queue q;
    q.nodes[0] = *node;
    q.tasks[0] = (task){0, (uint16_t)vertex};
    q.node_count = q.task_count = 1;
    walk(w, &q, GROUPS);
}

/* The parent's own order is the caller's, so the walk starts where other orders leave it. */
static inline __attribute__((always_inline)) void walk_others(source_walk *w, int groups) {
    const parent *p = w->parent;
    queue q;
    int count = 0;
    FOR_EACH(lane, p->repeated) {
        unsigned placed = 2 * vertex_bit(0) - (2u << lane);
        unsigned ties =
            lane_mask(p->rows == p->rows[lane]) & next_in_turn(w, placed) & ~(1u << lane);
        tie_node *node = &q.nodes[count];
        node->depth = TOP_BIT - (int)lane, node->placed = placed;
        node->parent = p->rows & every_lane(placed);
        for (int g = 0; g < groups; g++)
            node->candidates[g] = w->candidates[g] & every_lane(placed);
        q.tasks[count] = (task){(uint16_t)count, (uint16_t)ties};
        count += ties != 0;
    }
    q.node_count = q.task_count = count;
    walk(w, &q, groups);
    for (int g = 0; g < groups; g++)
        w->alive &= ~((uint64_t)lane_mask(w->larger[g]) << g * LANES);
}

uint64_t test_sources(const parent *p, const int16_t *rows, int count, uint32_t *orders,
                      watch *timer) {
    source_walk w; /* cleared by parts, which is quicker */
    w.parent = p, w.orders = orders, w.nodes = 0;
    w.vertices = 2 * vertex_bit(0) - (2 * vertex_bit(0) >> p->size);
    w.alive = range_mask(0, count, 0);
    for (int g = 0; g < GROUPS; g++) {
        memcpy(&w.candidates[g], rows + g * LANES, sizeof(lanes));
        w.larger[g] = (lanes){0};
    }
    for (int i = 0; orders && i < BATCH; i++)
        orders[i] = 1;
    if (count <= LANES)
        walk_others(&w, 1);
    else if (count <= 2 * LANES)
        walk_others(&w, 2);
    else if (count <= 3 * LANES)
        walk_others(&w, 3);
    else
        walk_others(&w, GROUPS);
    timer->budget -= 8 * w.nodes;
    return w.alive;
}
