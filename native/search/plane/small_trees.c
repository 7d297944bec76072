/* Spanning trees on bitsets, in Popov's order: ascending as sorted edge lists. They are those of a
 * small graph, or the crossing-free ones of a point set.
 *
 * Arguments: those of plane.h, and `max_degree`.
 *
 * The node at depth d is a forest of d edges, and a child's key is the edge that it appends.
 * Invariant: `usable` holds exactly the later edges that join two components, cross no chosen
 * edge and touch no point of full degree. */
#include "search/plane/edge_node.h"
#include "search/plane/tree_count.h"

typedef struct {
    plane plane;
    int max_degree;
    edge_node *node;
} tree_search;

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    tree_search *t = s->state;
    plane *p = &t->plane;
    int words = WORDS(p), components = p->points - depth;
    if (p->points == 1) /* the one tree has no edge to append */
        return *key ? NO_CHILD : OBJECT;
    edge_node *from = &t->node[depth], *to = from + 1;
    int edge = *key < (uint64_t)p->edges ? set_next(from->usable, (int)*key, words) : -1;
    if (edge < 0)
        return NO_CHILD;
    *key = (uint64_t)edge;
    assert(set_size(from->chosen, words) == depth);
    assert(!sets_meet(from->chosen, edges_across(p, edge), words));
    assert(degree_in(p, from->chosen, p->ends[2 * edge]) < t->max_degree);
    assert(degree_in(p, from->chosen, p->ends[2 * edge + 1]) < t->max_degree);
    append_edge(p, from, to, edge);
    if (components == 2)
        return if_canonical(s, p, to->chosen, NULL, OBJECT, timer);

    timer->budget -= 4 * components * words;
    if (strands(p, from->cuts, components, to->usable)) /* and so would every later child */
        return NO_CHILD;
    exclude_conflicts(p, to, edge, t->max_degree);
    merge(p, from, to, components, edge, to->usable);
    if (!can_span(p, to, components - 1) ||
        (t->max_degree == 2 && degree_shortfall(p, to, 2) > 2)) /* a path has two ends */
        return EMPTY;
    return if_canonical(s, p, to->chosen, NULL, INNER, timer);
}

static void write_tree(const search *s, int depth, uint8_t *cells) {
    const tree_search *t = s->state;
    set_unpack(t->node[depth].chosen, s->cells, cells);
}

/* Renumbers the usable edges into one word, however many edges the plane has. */
static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    const tree_search *t = s->state;
    const plane *p = &t->plane;
    const edge_node *f = &t->node[depth];
    int words = WORDS(p), components = p->points - depth, edges = set_size(f->usable, words);
    if (components == 2) {
        *count += (uint64_t)edges;
        return true;
    }
    if (!few_trees(components, edges))
        return false;

    tree_count small;
    word cuts[FEW_COMPONENTS] = {0};
    for (int c = 0; c < components; c++)
        cuts[c] = set_select(f->cuts + c * words, f->usable, words);
    for (int i = 0, e = -1; i < edges; i++) {
        e = set_next(f->usable, e + 1, words);
        small.crossing[i] = set_select(edges_across(p, e), f->usable, words);
        small.ends[i][0] = (uint8_t)p->ends[2 * e];
        small.ends[i][1] = (uint8_t)p->ends[2 * e + 1];
    }
    small.bounded = t->max_degree < p->points - 1;
    for (int point = 0; small.bounded && point < p->points; point++) {
        small.incident[point] = set_select(edges_at(p, point), f->usable, words);
        small.spare[point] = t->max_degree - degree_in(p, f->chosen, point);
    }
    uint64_t trees = count_trees(&small, cuts, components, range_mask(0, edges, 0));
    *count += trees;
    timer->budget -= 2 * (int64_t)trees + 8 * edges * words + 1000;
    return true;
}

status VARIANT(make_small_trees)(search *s, arguments *input) {
    plane p;
    status result = plane_init(&p, input, &s->memory);
    if (result != OK)
        return result;
    int max_degree = number_in(input, "max_degree", 0, INT32_MAX);
    if (input->faulty)
        return BAD_INPUT;
    tree_search *t = POOL_NEW(&s->memory, tree_search, 1);
    edge_node *node = edge_nodes_new(&p, p.points + 1, &s->memory);
    if (s->memory.failed)
        return NO_MEMORY;
    *t = (tree_search){p, max_degree, node};
    if (t->max_degree < min_int(2, p.points - 1))
        set_clear(node->usable, p.words);
    s->state = t;
    s->cells = p.edges;
    s->max_depth = p.points;
    s->child = child;
    s->write = write_tree;
    s->write_known = write_leading_edges;
    s->count_below = s->symmetry ? NULL : count_below;
    return OK;
}
