#include "sat/connectivity.h"

#include <string.h>

#include "canon/canon.h"

status connectivity_init(connectivity *g, int_array description, int cells, pool *memory) {
    if (description.size % 3 != 2 || !all_within(description, 0, INT32_MAX))
        return BAD_INPUT;
    *g = (connectivity){.vertices = description.at[0],
                        .edges = (int)(description.size / 3),
                        .acyclic = description.at[1],
                        .edge = description.at + 2};
    for (const int32_t *e = g->edge; e < g->edge + 3 * g->edges; e += 3)
        if (e[0] >= g->vertices || e[1] >= g->vertices || e[2] >= cells)
            return BAD_INPUT;
    g->leader = POOL_NEW(memory, int32_t, g->vertices);
    g->degree = POOL_NEW(memory, int32_t, g->vertices);
    return g->edges > cells ? BAD_INPUT : memory->failed ? NO_MEMORY : OK;
}

static int32_t leader_of(int32_t *leader, int32_t vertex) {
    while (leader[vertex] != vertex)
        vertex = leader[vertex] = leader[leader[vertex]];
    return vertex;
}

static bool join(int32_t *leader, const int32_t *edge) {
    int32_t a = leader_of(leader, edge[0]), b = leader_of(leader, edge[1]);
    leader[a] = b;
    return a != b;
}

/* The true edges up to `closing` hold exactly one cycle: what remains when leaves are plucked. */
static int cycle_clause(connectivity *g, const uint8_t *cells, const int32_t *closing,
                        int32_t *clause) {
    int length = 0;
    memset(g->degree, 0, (size_t)g->vertices * sizeof *g->degree);
    for (const int32_t *e = g->edge; e <= closing; e += 3)
        if (cells[e[2]] == 1) {
            clause[length++] = (int32_t)(e - g->edge);
            g->degree[e[0]]++;
            g->degree[e[1]]++;
        }
    for (int before = -1; before != length;) {
        before = length;
        length = 0;
        for (int i = 0; i < before; i++) {
            const int32_t *e = g->edge + clause[i];
            if (g->degree[e[0]] > 1 && g->degree[e[1]] > 1) {
                clause[length++] = clause[i];
            } else {
                g->degree[e[0]]--;
                g->degree[e[1]]--;
            }
        }
    }
    for (int i = 0; i < length; i++)
        clause[i] = -(g->edge[clause[i] + 2] + 1);
    return length;
}

/* Some edge must leave the smallest component. */
static int cut_clause(connectivity *g, int32_t *clause) {
    int32_t *size = g->degree, smallest = leader_of(g->leader, 0);
    memset(size, 0, (size_t)g->vertices * sizeof *size);
    for (int vertex = 0; vertex < g->vertices; vertex++)
        size[leader_of(g->leader, vertex)]++;
    for (int vertex = 0; vertex < g->vertices; vertex++)
        if (size[vertex] && size[vertex] < size[smallest])
            smallest = vertex;
    int length = 0;
    for (const int32_t *e = g->edge; e < g->edge + 3 * g->edges; e += 3)
        if ((leader_of(g->leader, e[0]) == smallest) != (leader_of(g->leader, e[1]) == smallest))
            clause[length++] = e[2] + 1;
    return length;
}

int connectivity_clause(connectivity *g, const uint8_t *cells, int32_t *clause) {
    const int32_t *end = g->edge + 3 * g->edges;
    int components = g->vertices;
    for (int vertex = 0; vertex < g->vertices; vertex++)
        g->leader[vertex] = vertex;
    for (const int32_t *e = g->edge; e < end; e += 3) {
        if (cells[e[2]] != 1)
            continue;
        if (join(g->leader, e))
            components--;
        else if (g->acyclic)
            return cycle_clause(g, cells, e, clause);
    }
    for (const int32_t *e = g->edge; e < end && components > 1; e += 3)
        if (cells[e[2]] == UNSET)
            components -= join(g->leader, e);
    return components > 1 ? cut_clause(g, clause) : -1;
}
