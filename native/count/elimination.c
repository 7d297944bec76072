/* Minimum degree: the vertex with the fewest neighbours goes next, and those become a clique
 * (Tinney and Walker, 1967). Vertices of a very high degree would make that slow, and go last. */
#include "count/elimination.h"

#include <stdlib.h>

#include "bits.h"

typedef struct {
    int n;
    int_list *neighbours;
    int_list *by_degree; /* A vertex stays in the lists of degrees that it no longer has. */
    int32_t *seen;       /* by vertex: the latest `visit` at which it was met */
    int32_t visit;
    size_t size; /* of all lists of neighbours */
    bool failed;
} shrinking_graph;

/* The neighbours of a vertex gain the others, and lose the one that is `gone` and any repeats. */
static void rewire(shrinking_graph *g, int vertex, int gone, int_list others) {
    int_list *own = &g->neighbours[vertex];
    size_t before = own->size;
    if (g->visit == INT32_MAX) {
        memset(g->seen, 0, (size_t)g->n * sizeof *g->seen);
        g->visit = 0;
    }
    g->seen[vertex] = g->seen[gone] = ++g->visit;
    own->size = 0;
    for (size_t i = 0; i < before + others.size; i++) {
        int other = i < before ? own->at[i] : others.at[i - before];
        if (g->seen[other] != g->visit)
            list_push(own, other);
        g->seen[other] = g->visit;
    }
    g->size += own->size - before;
    list_push(&g->by_degree[own->size], vertex);
    g->failed |= own->failed || g->by_degree[own->size].failed;
}

static status take_in_order(shrinking_graph *g, int32_t *number, size_t most, watch *timer) {
    for (int taken = 0, degree = 0; degree < g->n;) {
        int_list *waiting = &g->by_degree[degree];
        if (!waiting->size) {
            degree++;
            continue;
        }
        int vertex = waiting->at[--waiting->size];
        int_list *own = &g->neighbours[vertex];
        if (number[vertex] >= 0 || own->size != (size_t)degree)
            continue;
        number[vertex] = taken++;
        for (size_t i = 0; i < own->size; i++) {
            rewire(g, own->at[i], vertex, *own);
            if (must_stop(timer, 20 + 4 * (int64_t)g->neighbours[own->at[i]].size))
                return STOPPED;
            if (g->failed || g->size > 2 * most)
                return NO_MEMORY;
        }
        degree = max_int(degree - 1, 0);
    }
    return g->failed ? NO_MEMORY : OK;
}

static status number_vertices(elimination *e, int_array ends, size_t most, pool *memory,
                              watch *timer) {
    int n = e->n, last = n;
    shrinking_graph g = {n, POOL_NEW(memory, int_list, n), POOL_NEW(memory, int_list, n),
                         .seen = POOL_NEW(memory, int32_t, n)};
    int64_t *degree = POOL_NEW(memory, int64_t, n);
    if (memory->failed)
        return NO_MEMORY;
    for (size_t half = 0; half < ends.size; half++)
        degree[ends.at[half]]++;
    for (int vertex = 0; vertex < n; vertex++)
        e->number[vertex] = degree[vertex] * degree[vertex] > 100 * (int64_t)n ? --last : -1;
    for (size_t half = 0; half < ends.size; half++)
        if (e->number[ends.at[half]] < 0 && e->number[ends.at[half ^ 1]] < 0) {
            list_push(&g.neighbours[ends.at[half]], ends.at[half ^ 1]);
            g.size++;
        }
    for (int vertex = n - 1; vertex >= 0; vertex--)
        rewire(&g, vertex, vertex, (int_list){0});
    status result = take_in_order(&g, e->number, most, timer);
    for (int i = 0; i < n; i++) {
        free(g.neighbours[i].at);
        free(g.by_degree[i].at);
    }
    return result;
}

status order_elimination(elimination *e, int n, int_array ends, size_t most_entries, pool *memory,
                         watch *timer) {
    *e = (elimination){n, POOL_NEW(memory, int32_t, n), POOL_NEW(memory, size_t, n + 2), NULL};
    int32_t *first_half = POOL_NEW(memory, int32_t, n), *parent = POOL_NEW(memory, int32_t, n);
    int32_t *next_half = POOL_NEW(memory, int32_t, ends.size), *seen = POOL_NEW(memory, int32_t, n);
    status result =
        memory->failed ? NO_MEMORY : number_vertices(e, ends, most_entries, memory, timer);
    if (result != OK)
        return result;
    for (size_t half = 0; half < ends.size; half++) {
        next_half[half] = first_half[e->number[ends.at[half]]];
        first_half[e->number[ends.at[half]]] = (int32_t)half + 1;
    }
    /* A row has an entry in each column on the way up the elimination tree from its neighbours. The
     * first pass counts them, and the second writes them down. */
    for (int pass = 0; pass < 2; pass++) {
        size_t entries = 0;
        for (int row = 0; row < n; row++) {
            size_t before = entries;
            parent[row] = 0;
            seen[row] = row;
            for (int half = first_half[row]; half; half = next_half[half - 1])
                for (int column = e->number[ends.at[(half - 1) ^ 1]];
                     column < row && seen[column] != row; column = parent[column], entries++) {
                    seen[column] = row;
                    parent[column] = parent[column] ? parent[column] : row;
                    if (pass)
                        e->rows[e->start[column + 1]++] = row;
                    else
                        e->start[column + 2]++;
                }
            if (entries > most_entries || must_stop(timer, 5 * (int64_t)(entries - before)))
                return why_halted(timer);
        }
        for (int column = 0; !pass && column < n; column++)
            e->start[column + 2] += e->start[column + 1];
        if (!pass && !(e->rows = POOL_NEW(memory, int32_t, entries + 1)))
            return NO_MEMORY;
    }
    return OK;
}
