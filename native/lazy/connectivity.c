/* The true literals, as edges, connect the vertices, or close no cycle, or both.
 *
 * Settings: the number of `vertices`; whether they must be `connected`, and `acyclic`; whether each
 * edge is `mirrored`, with an equal literal for either direction; and the `ends` of each. */
#include <string.h>

#include "lazy/lazy.h"
#include "union_find.h"

typedef struct {
    lazy base;
    int vertices;
    bool connected, acyclic, mirrored;
    const int32_t *ends;
    int32_t *leader, *tally, *cycle;
} connectivity;

static status open_connectivity(lazy *l, arguments *settings, pool *memory) {
    connectivity *g = (connectivity *)l;
    g->vertices = number_in(settings, "vertices", 1, INT32_MAX);
    g->connected = flag_in(settings, "connected");
    g->acyclic = flag_in(settings, "acyclic");
    g->mirrored = flag_in(settings, "mirrored");
    int_array ends = array_in(settings, "ends", 0, g->vertices - 1);
    if (settings->faulty || ends.size != 2 * (size_t)l->count)
        return BAD_INPUT;
    g->ends = ends.at;
    g->leader = POOL_NEW(memory, int32_t, g->vertices);
    g->tally = POOL_NEW(memory, int32_t, g->vertices);
    g->cycle = POOL_NEW(memory, int32_t, g->vertices);
    return OK;
}

static bool join(connectivity *g, int edge) {
    return join_sets(g->leader, g->ends[2 * edge], g->ends[2 * edge + 1]);
}

/* Whether its literal is true, and is not the second of an edge's two. */
static bool counts(const connectivity *g, const lazy_set *set, int edge) {
    return set->value[g->base.literals[edge]] == 1 &&
           !(g->mirrored && g->ends[2 * edge] > g->ends[2 * edge + 1]);
}

static void add_degree(connectivity *g, int edge, int change) {
    g->tally[g->ends[2 * edge]] += change;
    g->tally[g->ends[2 * edge + 1]] += change;
}

/* The true edges up to `closing` hold exactly one cycle: what remains when leaves are plucked. */
static outcome blame_cycle(connectivity *g, lazy_set *set, int closing) {
    int length = 0, before;
    memset(g->tally, 0, (size_t)g->vertices * sizeof *g->tally);
    for (int edge = 0; edge <= closing; edge++)
        if (counts(g, set, edge))
            add_degree(g, g->cycle[length++] = edge, 1);
    do {
        before = length;
        length = 0;
        for (int i = 0; i < before; i++) {
            int edge = g->cycle[i];
            if (g->tally[g->ends[2 * edge]] > 1 && g->tally[g->ends[2 * edge + 1]] > 1)
                g->cycle[length++] = edge;
            else
                add_degree(g, edge, -1);
        }
    } while (length < before);
    for (int i = 0; i < length; i++)
        blame(set, g->base.literals[g->cycle[i]] ^ 1);
    return FAILS;
}

/* Some edge must leave the smallest component. */
static outcome blame_cut(connectivity *g, lazy_set *set) {
    int32_t *size = g->tally, smallest = leader_of(g->leader, 0);
    memset(size, 0, (size_t)g->vertices * sizeof *size);
    for (int vertex = 0; vertex < g->vertices; vertex++)
        size[leader_of(g->leader, vertex)]++;
    for (int vertex = 0; vertex < g->vertices; vertex++)
        if (size[vertex] && size[vertex] < size[smallest])
            smallest = vertex;
    for (int edge = 0; edge < g->base.count; edge++)
        if ((leader_of(g->leader, g->ends[2 * edge]) == smallest) !=
            (leader_of(g->leader, g->ends[2 * edge + 1]) == smallest))
            blame(set, g->base.literals[edge]);
    return FAILS;
}

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    connectivity *g = (connectivity *)l;
    int components = g->vertices;
    if (spend(l, 4 * (int64_t)l->count, timer))
        return INTERRUPTED;
    make_singletons(g->leader, g->vertices);
    for (int edge = 0; edge < l->count; edge++) {
        if (!counts(g, set, edge))
            continue;
        if (join(g, edge))
            components--;
        else if (g->acyclic)
            return blame_cycle(g, set, edge);
    }
    if (!g->connected)
        return HOLDS;
    for (int edge = 0; edge < l->count && components > 1; edge++)
        if (set->value[l->literals[edge]])
            components -= join(g, edge);
    return components > 1 ? blame_cut(g, set) : HOLDS;
}

const lazy_kind CONNECTED = {"connected", sizeof(connectivity), open_connectivity, test, NULL};
