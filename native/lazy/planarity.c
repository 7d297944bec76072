/* The graph is planar: the left-right criterion of de Fraysseix and Rosenstiehl, as in Brandes,
 * "The Left-Right Planarity Test". A minimal witness is the edges of a Kuratowski subdivision.
 *
 * No embedding is wanted, so a back edge matters only by the height to which it returns. An
 * interval of back edges is therefore just a set of heights. */
#include "lazy/partial_graph.h"

typedef struct {
    word left, right; /* back edges that must lie on opposite sides */
} conflict_pair;

typedef struct {
    const word *rows;
    word seen;
    word children[MAX_VERTICES];
    word own_returns[MAX_VERTICES], returns[MAX_VERTICES]; /* of a vertex, and of its subtree */
    uint8_t height[MAX_VERTICES];
    conflict_pair stack[3 * MAX_VERTICES];
    int top;
} lr_test;

typedef struct {
    partial_graph graph;
    word planar[MAX_VERTICES]; /* the latest graph that passed */
} planarity;

static void orient(lr_test *t, int vertex, word above_parent, word path, int height) {
    t->seen |= bit(vertex);
    t->height[vertex] = (uint8_t)height;
    word returns = 0;
    FOR_EACH(ancestor, t->rows[vertex] & above_parent)
    returns |= bit(t->height[ancestor]);
    t->own_returns[vertex] = returns;
    t->children[vertex] = 0;
    for (word rest; (rest = t->rows[vertex] & ~t->seen);) {
        int child = lowest_bit(rest);
        orient(t, child, path, path | bit(vertex), height + 1);
        t->children[vertex] |= bit(child);
        returns |= t->returns[child];
    }
    t->returns[vertex] = returns & (bit(height) - 1);
}

static inline conflict_pair swapped(conflict_pair p) { return (conflict_pair){p.right, p.left}; }

/* The back edges of the latest branch are the pairs from `bottom` on. They must all lie on one
 * side, and the earlier ones that return above the branch's lowest must lie on the other. */
static bool add_constraints(lr_test *t, int bottom, word branch_lowest, word parent_lowest) {
    conflict_pair merged = {0, 0};
    while (t->top > bottom) {
        conflict_pair p = t->stack[--t->top];
        if (p.left && p.right)
            return false;
        merged.right |= (p.left | p.right) & parent_lowest ? 0 : p.left | p.right;
    }
    word above = ~(2 * branch_lowest - 1);
    while (t->top && (t->stack[t->top - 1].left | t->stack[t->top - 1].right) & above) {
        conflict_pair p = t->stack[--t->top];
        if ((p = p.right & above ? swapped(p) : p).right & above)
            return false;
        merged.left |= p.left;
        merged.right |= p.right;
    }
    if (merged.left | merged.right)
        t->stack[t->top++] = merged;
    return true;
}

static bool fits(lr_test *t, int vertex) {
    /* A branch is its nesting depth, times 256, plus its child or else 255 for a back edge. */
    int branches[MAX_VERTICES], count = 0;
    word below = bit(t->height[vertex]) - 1;
    FOR_EACH(height, t->own_returns[vertex])
    branches[count++] = (int)height << 9 | 255;
    FOR_EACH(child, t->children[vertex]) {
        word returns = t->returns[child] & below;
        int depth = 2 * lowest_bit(returns | (below + 1)) + ((returns & (returns - 1)) != 0);
        int branch = depth << 8 | (int)child, place = count++;
        for (; place && branches[place - 1] > branch; place--)
            branches[place] = branches[place - 1];
        branches[place] = branch;
    }
    for (int i = 0; i < count; i++) {
        int bottom = t->top, child = branches[i] & 255;
        word lowest = bit(branches[i] >> 9);
        if (child == 255)
            t->stack[t->top++] = (conflict_pair){0, lowest};
        else if (!fits(t, child))
            return false;
        if (i && lowest & below && !add_constraints(t, bottom, lowest, bit(branches[0] >> 9)))
            return false;
    }
    /* The back edges that end at the parent are done with. */
    for (word kept = below >> 1; t->top; t->top--) {
        conflict_pair *p = &t->stack[t->top - 1];
        if ((p->left &= kept) | (p->right &= kept))
            break;
    }
    return true;
}

static outcome is_planar(partial_graph *g, const word *rows, watch *timer) {
    int ends = 0, vertices = 0, branching = 0;
    for (int vertex = 0; vertex < g->n; vertex++) {
        int degree = popcount(rows[vertex]);
        ends += degree;
        vertices += degree > 0;
        branching += degree > 2;
    }
    if (spend(&g->base, 15 * ends, timer))
        return INTERRUPTED;
    if (branching < 5 || ends > 6 * vertices - 12)
        return branching < 5 ? HOLDS : FAILS;
    lr_test t;
    t.rows = rows;
    t.seen = 0;
    for (word rest; (rest = all_vertices(g->n) & ~t.seen);) {
        t.top = 0;
        orient(&t, lowest_bit(rest), 0, 0, 0);
        if (!fits(&t, lowest_bit(rest)))
            return FAILS;
    }
    return HOLDS;
}

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    planarity *p = (planarity *)l;
    partial_graph *g = &p->graph;
    read_graph(g, set);
    word added = 0;
    for (int vertex = 0; vertex < g->n; vertex++)
        added |= g->edges[vertex] & ~p->planar[vertex];
    outcome result = added ? is_planar(g, g->edges, timer) : HOLDS;
    if (result == HOLDS && added)
        set_copy(p->planar, g->edges, g->n);
    return result == FAILS ? blame_edges(g, set, is_planar, timer) : result;
}

const lazy_kind PLANAR = {"planar", sizeof(planarity), open_graph, test, NULL};

status test_planarity(arguments *input, int_list *out, pool *memory, watch *timer) {
    (void)memory;
    partial_graph g = {.n = number_in(input, "n", 1, MAX_VERTICES)};
    int_array matrices = array_in(input, "matrices", ANY_VALUE);
    if (input->faulty)
        return BAD_INPUT;
    size_t cells = (size_t)(g.n * g.n);
    for (size_t first = 0; first + cells <= matrices.size; first += cells) {
        set_clear(g.edges, g.n);
        for (int a = 0; a < g.n; a++)
            for (int b = 0; b < a; b++) {
                word edge = matrices.at[first + (size_t)(a * g.n + b)] != 0;
                g.edges[a] |= edge << b;
                g.edges[b] |= edge << a;
            }
        outcome result = is_planar(&g, g.edges, timer);
        if (result == INTERRUPTED)
            return STOPPED;
        list_push(out, result == HOLDS);
    }
    return OK;
}
