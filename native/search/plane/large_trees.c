/* Spanning trees of a graph of any size, in Popov's order, in memory that is linear in it.
 *
 * Arguments: `vertices`, the two `ends` of each edge, and `max_degree`.
 *
 * Keys are as in small_trees.c. One forest is kept, whose links are undone on going back.
 * A node's last child is the latest edge from which on the edges still connect its components, so
 * no branch is empty unless degrees are bounded. The first child always exists, and the last is
 * sought only when a second is asked for. */
#include "bits.h"
#include "search/search.h"
#include "union_find.h"
#include "variant.h"

enum { UNKNOWN = INT32_MAX };

typedef struct {
    int edge, linked; /* the edge that led to the next depth, and the root that it hung */
    int last_child;
} tree_level;

typedef struct {
    int vertices, edges, max_degree;
    const int32_t *ends;
    int built; /* the edges in the forest */
    tree_level *level;
    int32_t *parent, *size, *degree;
    int32_t *leader, *touched; /* for trials; all are singletons in between */
    uint8_t *chosen;
} tree_search;

static inline int root_of(const tree_search *t, int vertex) {
    while (t->parent[vertex] != vertex)
        vertex = t->parent[vertex];
    return vertex;
}

/* Whether an edge may be added, and the components that it would join. */
static inline bool usable(const tree_search *t, int edge, int *a, int *b) {
    const int32_t *end = t->ends + 2 * edge;
    *a = root_of(t, end[0]);
    *b = root_of(t, end[1]);
    return *a != *b && max_int(t->degree[end[0]], t->degree[end[1]]) < t->max_degree;
}

static void count_edge(tree_search *t, const tree_level *level, int change) {
    t->size[t->parent[level->linked]] += change * t->size[level->linked];
    t->degree[t->ends[2 * level->edge]] += change;
    t->degree[t->ends[2 * level->edge + 1]] += change;
    t->chosen[level->edge] = change > 0;
}

/* Kruskal's algorithm from the last edge backwards. Returns -1 if those from `first` on fail. */
static int find_last_child(tree_search *t, int first, watch *timer) {
    int missing = t->vertices - 1 - t->built, edge = t->edges, touched = 0, a, b;
    while (missing && edge - first >= missing)
        if (usable(t, --edge, &a, &b) && join_sets(t->leader, a, b)) {
            t->touched[touched++] = a;
            t->touched[touched++] = b;
            missing--;
        }
    while (touched--)
        t->leader[t->touched[touched]] = t->touched[touched];
    timer->budget -= 10 * (t->edges - edge);
    return missing ? -1 : edge;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    tree_search *t = s->state;
    if (t->vertices == 1)
        return *key ? NO_CHILD : OBJECT;
    while (t->built > depth) {
        const tree_level *undone = &t->level[--t->built];
        count_edge(t, undone, -1);
        t->parent[undone->linked] = undone->linked;
    }
    if (*key >= (uint64_t)t->edges)
        return NO_CHILD;
    tree_level *level = &t->level[depth];
    int start = depth ? level[-1].edge + 1 : 0, edge = start, a = 0, b = 0;
    while (level->last_child == UNKNOWN && edge < t->edges && !usable(t, edge, &a, &b))
        edge++;
    if (level->last_child == UNKNOWN &&
        (edge < (int)*key || !depth || t->max_degree < t->vertices - 1))
        level->last_child = find_last_child(t, start, timer);
    int last = min_int(level->last_child, t->edges - 1);
    for (edge = max_int(edge, (int)*key); edge <= last && !usable(t, edge, &a, &b);)
        edge++;
    if (edge > last)
        return NO_CHILD;
    *key = (uint64_t)edge;
    assert(t->built == depth && edge >= start && !t->chosen[edge]);
    assert(a != b && t->parent[a] == a && t->parent[b] == b); /* It joins two components. */
    level->edge = edge;
    level->linked = t->size[a] < t->size[b] ? a : b;
    t->parent[level->linked] = a + b - level->linked;
    count_edge(t, level, 1);
    t->level[++t->built].last_child = UNKNOWN;
    timer->budget -= 30 + (s->symmetry ? t->edges / 8 : 0);
    verdict result = s->symmetry ? s->symmetry->test(s->symmetry, t->chosen, timer) : CANONICAL;
    if (result != CANONICAL)
        return result == BEATEN ? EMPTY : HALTED;
    return t->built == t->vertices - 1 ? OBJECT : INNER;
}

static void write_tree(const search *s, int depth, uint8_t *cells) {
    (void)depth;
    memcpy(cells, ((const tree_search *)s->state)->chosen, (size_t)s->cells);
}

status VARIANT(make_large_trees)(search *s, arguments *input) {
    int n = number_in(input, "vertices", 1, INT32_MAX);
    int max_degree = number_in(input, "max_degree", 0, INT32_MAX);
    int_array ends = array_in(input, "ends", 0, n - 1);
    if (input->faulty || ends.size % 2)
        return BAD_INPUT;
    tree_search *t = POOL_NEW(&s->memory, tree_search, 1);
    if (!t)
        return NO_MEMORY;
    *t = (tree_search){
        .vertices = n, .edges = (int)(ends.size / 2), .max_degree = max_degree, .ends = ends.at};
    t->level = POOL_NEW(&s->memory, tree_level, n);
    t->parent = POOL_NEW(&s->memory, int32_t, n);
    t->size = POOL_NEW(&s->memory, int32_t, n);
    t->degree = POOL_NEW(&s->memory, int32_t, n);
    t->leader = POOL_NEW(&s->memory, int32_t, n);
    t->touched = POOL_NEW(&s->memory, int32_t, 2 * n);
    t->chosen = POOL_NEW(&s->memory, uint8_t, t->edges);
    if (s->memory.failed)
        return NO_MEMORY;
    make_singletons(t->parent, n);
    make_singletons(t->leader, n);
    for (int vertex = 0; vertex < n; vertex++)
        t->size[vertex] = 1;
    t->level->last_child = t->max_degree < min_int(2, n - 1) ? -1 : UNKNOWN;
    s->state = t;
    s->cells = t->edges;
    s->max_depth = n;
    s->child = child;
    s->write = write_tree;
    s->write_known = write_leading_edges;
    return OK;
}
