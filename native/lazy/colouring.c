/* The graph has a proper colouring with so many colours, or has none. The search colours next a
 * vertex that has the fewest colours left, as in Brelaz's DSATUR.
 *
 * The witness is a subgraph that cannot be coloured, or else the colour of each vertex. */
#include "lazy/partial_graph.h"

typedef struct {
    partial_graph graph;
    const word *rows;           /* of the graph that is being coloured */
    word classes[MAX_VERTICES]; /* by colour */
    word barred[MAX_VERTICES];  /* by colour: the neighbours of its class */
    bool has_colouring;         /* whether `classes` holds every vertex */
} colouring;

static int colour_count(const colouring *c) { return c->graph.bound; }

static int hardest_vertex(const colouring *c, word left, int used) {
    word lacking[MAX_VERTICES + 1]; /* the vertices that lack at least so many colours */
    int most = 0, best = 0, best_degree = -1;
    lacking[0] = left;
    for (int colour = 0; colour < used; colour++) {
        lacking[most + 1] = 0;
        for (int count = most; count >= 0; count--)
            lacking[count + 1] |= lacking[count] & c->barred[colour];
        most += lacking[most + 1] != 0;
    }
    FOR_EACH(vertex, lacking[most]) {
        int degree = popcount(c->rows[vertex] & left);
        if (degree > best_degree)
            best = (int)vertex, best_degree = degree;
    }
    return best;
}

static outcome extend(colouring *c, word left, int used, watch *timer) {
    if (!left)
        return HOLDS;
    if (spend(&c->graph.base, 40, timer))
        return INTERRUPTED;
    int vertex = hardest_vertex(c, left, used);
    for (int colour = 0; colour <= used && colour < colour_count(c); colour++) {
        word barred = c->barred[colour];
        if (barred & bit(vertex))
            continue;
        c->classes[colour] ^= bit(vertex);
        c->barred[colour] |= c->rows[vertex];
        outcome result = extend(c, left ^ bit(vertex), max_int(used, colour + 1), timer);
        if (result != FAILS)
            return result;
        c->classes[colour] ^= bit(vertex);
        c->barred[colour] = barred;
    }
    return FAILS;
}

/* A vertex with fewer neighbours than colours can be coloured last. It then takes the smallest
 * class that it can, which keeps the pairs within classes few. */
static outcome is_colourable(partial_graph *g, const word *rows, watch *timer) {
    colouring *c = (colouring *)g;
    int colours = colour_count(c), easy[MAX_VERTICES], easy_count = 0;
    word core = all_vertices(g->n);
    for (int before = -1; before < easy_count;) {
        before = easy_count;
        FOR_EACH(vertex, core)
        if (popcount(rows[vertex] & core) < colours)
            core ^= bit(easy[easy_count++] = (int)vertex);
    }
    c->rows = rows;
    set_clear(c->classes, colours);
    set_clear(c->barred, colours);
    outcome result = spend(&g->base, 10 * g->n, timer) ? INTERRUPTED : extend(c, core, 0, timer);
    while ((c->has_colouring = result == HOLDS) && easy_count) {
        int vertex = easy[--easy_count], best = -1;
        for (int colour = 0; colour < colours; colour++)
            if (!(c->classes[colour] & rows[vertex]) &&
                (best < 0 || popcount(c->classes[colour]) < popcount(c->classes[best])))
                best = colour;
        c->classes[best] |= bit(vertex);
    }
    return result;
}

static outcome test_colourable(lazy *l, lazy_set *set, watch *timer) {
    colouring *c = (colouring *)l;
    partial_graph *g = &c->graph;
    read_graph(g, set);
    for (int colour = 0; colour < colour_count(c); colour++)
        c->has_colouring &= !(neighbours(g->edges, c->classes[colour]) & c->classes[colour]);
    outcome result = c->has_colouring ? HOLDS : is_colourable(g, g->edges, timer);
    return result == FAILS ? blame_edges(g, set, is_colourable, timer) : result;
}

/* If even all possible edges can be coloured, some pair within a class must be an edge. */
static outcome test_uncolourable(lazy *l, lazy_set *set, watch *timer) {
    colouring *c = (colouring *)l;
    partial_graph *g = &c->graph;
    word rows[MAX_VERTICES];
    read_graph(g, set);
    possible_edges(g, rows);
    outcome result = is_colourable(g, rows, timer);
    if (result != HOLDS)
        return result == FAILS ? HOLDS : INTERRUPTED;
    for (int a = 0; a < g->n; a++) {
        int colour = 0;
        while (!(c->classes[colour] & bit(a)))
            colour++;
        list_push(&set->witness, colour);
        FOR_EACH(b, c->classes[colour] & (bit(a) - 1))
        blame(set, edge_literal(g, a, (int)b));
    }
    return FAILS;
}

const lazy_kind COLOURABLE = {"colourable", sizeof(colouring), open_graph_with_bound,
                              test_colourable, NULL};
const lazy_kind UNCOLOURABLE = {"uncolourable", sizeof(colouring), open_graph_with_bound,
                                test_uncolourable, NULL};
