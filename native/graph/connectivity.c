#include "graph/connectivity.h"

#include <string.h>

#include "union_find.h"

status connectivity_init(connectivity *g, arguments input, int cells, pool *memory) {
    if (input.count != 2 || input.array[0].size != 4 || input.array[0].at[0] < 1 ||
        input.array[1].size != 2 * (size_t)cells ||
        !all_within(input.array[1], 0, input.array[0].at[0] - 1))
        return BAD_INPUT;
    *g = (connectivity){.vertices = input.array[0].at[0],
                        .connected = input.array[0].at[1],
                        .acyclic = input.array[0].at[2],
                        .mirrored = input.array[0].at[3],
                        .edges = cells,
                        .ends = input.array[1].at};
    g->leader = POOL_NEW(memory, int32_t, g->vertices);
    g->tally = POOL_NEW(memory, int32_t, g->vertices);
    return memory->failed ? NO_MEMORY : OK;
}

static bool join(connectivity *g, int edge) {
    return join_sets(g->leader, g->ends[2 * edge], g->ends[2 * edge + 1]);
}

/* Whether a cell is true, and is not the second of an edge's two. */
static bool counts(const connectivity *g, const uint8_t *cells, int edge) {
    return cells[edge] == 1 && !(g->mirrored && g->ends[2 * edge] > g->ends[2 * edge + 1]);
}

static void add_degree(connectivity *g, int edge, int change) {
    g->tally[g->ends[2 * edge]] += change;
    g->tally[g->ends[2 * edge + 1]] += change;
}

/* The true edges up to `closing` hold exactly one cycle: what remains when leaves are plucked. */
static int cycle_clause(connectivity *g, const uint8_t *cells, int closing, int32_t *clause) {
    int length = 0, before;
    memset(g->tally, 0, (size_t)g->vertices * sizeof *g->tally);
    for (int edge = 0; edge <= closing; edge++)
        if (counts(g, cells, edge)) {
            clause[length++] = -(edge + 1);
            add_degree(g, edge, 1);
        }
    do {
        before = length;
        length = 0;
        for (int i = 0; i < before; i++) {
            int edge = -clause[i] - 1;
            if (g->tally[g->ends[2 * edge]] > 1 && g->tally[g->ends[2 * edge + 1]] > 1)
                clause[length++] = clause[i];
            else
                add_degree(g, edge, -1);
        }
    } while (length < before);
    return length;
}

/* Some edge must leave the smallest component. */
static int cut_clause(connectivity *g, int32_t *clause) {
    int32_t *size = g->tally, smallest = leader_of(g->leader, 0);
    memset(size, 0, (size_t)g->vertices * sizeof *size);
    for (int vertex = 0; vertex < g->vertices; vertex++)
        size[leader_of(g->leader, vertex)]++;
    for (int vertex = 0; vertex < g->vertices; vertex++)
        if (size[vertex] && size[vertex] < size[smallest])
            smallest = vertex;
    int length = 0;
    for (int edge = 0; edge < g->edges; edge++)
        if ((leader_of(g->leader, g->ends[2 * edge]) == smallest) !=
            (leader_of(g->leader, g->ends[2 * edge + 1]) == smallest))
            clause[length++] = edge + 1;
    return length;
}

int connectivity_clause(connectivity *g, const uint8_t *cells, int32_t *clause) {
    int components = g->vertices;
    make_singletons(g->leader, g->vertices);
    for (int edge = 0; edge < g->edges; edge++) {
        if (!counts(g, cells, edge))
            continue;
        if (join(g, edge))
            components--;
        else if (g->acyclic)
            return cycle_clause(g, cells, edge, clause);
    }
    if (!g->connected)
        return -1;
    for (int edge = 0; edge < g->edges && components > 1; edge++)
        if (cells[edge] != 0)
            components -= join(g, edge);
    return components > 1 ? cut_clause(g, clause) : -1;
}
