/* Crossing-free spanning trees in Popov's order: ascending as sorted edge lists.
 *
 * Arguments: those of plane.h, the first being [points, largest degree].
 *
 * The node at depth d is a forest of d edges, and a child's key is the edge that it appends.
 * Invariant: `usable` holds exactly the later edges that join two components, cross no chosen
 * edge and touch no point of full degree. A canonical edge set stays canonical without its last
 * edge, so up to symmetry every node is tested. */
#include "kernel_table.h"
#include "search/plane.h"
#include "search/tree_count.h"

typedef struct {
    word *chosen, *usable;
    word *cuts; /* for each component, the edges that leave it; points - depth of them */
} forest;

typedef struct {
    plane plane;
    int max_degree;
    forest *node;
} tree_search;

/* An edge leaves the union of two components when it leaves exactly one of them. */
static void merge(const plane *p, const forest *from, forest *to, int components, int edge) {
    int words = WORDS(p), kept = 1;
    const word *first = NULL;
    for (int c = 0; c < components; c++) {
        const word *cut = from->cuts + c * words;
        if (!set_has(cut, edge)) {
            set_copy(to->cuts + kept++ * words, cut, words);
        } else if (!first) {
            first = cut;
        } else {
            for (int w = 0; w < words; w++) {
                to->cuts[w] = first[w] ^ cut[w];
                to->usable[w] &= ~(first[w] & cut[w]);
            }
        }
    }
}

/* Whether the usable edges, crossings aside, connect the components. */
static bool can_span(const plane *p, const forest *f, int components) {
    int words = WORDS(p), waiting = components - 1;
    word frontier[words];
    uint8_t outside[MAX_POINTS];
    for (int w = 0; w < words; w++)
        frontier[w] = f->cuts[w] & f->usable[w];
    for (int i = 0; i < waiting; i++)
        outside[i] = (uint8_t)(i + 1);
    while (waiting) {
        int still = 0;
        for (int i = 0; i < waiting; i++) {
            const word *cut = f->cuts + outside[i] * words;
            if (!sets_meet(cut, frontier, words)) {
                outside[still++] = outside[i];
                continue;
            }
            for (int w = 0; w < words; w++)
                frontier[w] |= cut[w] & f->usable[w];
        }
        if (still == waiting)
            return false;
        waiting = still;
    }
    return true;
}

static int spare_degree(const tree_search *t, const forest *f, int point) {
    return t->max_degree - meet_size(f->chosen, edges_at(&t->plane, point), WORDS(&t->plane));
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    tree_search *t = s->state;
    plane *p = &t->plane;
    int words = WORDS(p), components = p->points - depth;
    if (p->points == 1) /* the one tree has no edge to append */
        return *key ? NO_CHILD : OBJECT;
    forest *from = &t->node[depth], *to = from + 1;
    int edge = *key < (uint64_t)p->edges ? set_next(from->usable, (int)*key, words) : -1;
    if (edge < 0)
        return NO_CHILD;
    *key = (uint64_t)edge;
    for (int w = 0; w < words; w++)
        to->chosen[w] = from->chosen[w] | (w == edge >> 6 ? bit(edge) : 0);
    if (components == 2)
        return if_canonical(s, p, to->chosen, NULL, OBJECT, timer);

    timer->fuel -= 4 * components * words;
    for (int w = 0; w < words; w++)
        to->usable[w] = from->usable[w] & from_mask(edge, w);
    for (int c = 0; c < components; c++) /* this child and all later ones would strand c */
        if (!sets_meet(from->cuts + c * words, to->usable, words))
            return NO_CHILD;
    for (int w = 0; w < words; w++)
        to->usable[w] &= ~edges_across(p, edge)[w];
    for (int end = 0; end < 2; end++) {
        int point = p->ends[2 * edge + end];
        if (!spare_degree(t, to, point))
            for (int w = 0; w < words; w++)
                to->usable[w] &= ~edges_at(p, point)[w];
    }
    merge(p, from, to, components, edge);
    return can_span(p, to, components - 1) ? if_canonical(s, p, to->chosen, NULL, INNER, timer)
                                           : EMPTY;
}

static void write_tree(const search *s, int depth, uint8_t *cells) {
    const tree_search *t = s->state;
    set_unpack(t->node[depth].chosen, s->cells, cells);
}

/* Renumbers the usable edges into one word, however many edges the plane has. */
static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    const tree_search *t = s->state;
    const plane *p = &t->plane;
    const forest *f = &t->node[depth];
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
        small.spare[point] = spare_degree(t, f, point);
    }
    uint64_t trees = count_trees(&small, cuts, components, range_mask(0, edges, 0));
    *count += trees;
    timer->fuel -= 2 * (int64_t)trees + 8 * edges * words + 1000;
    return true;
}

status VARIANT(make_plane_trees)(search *s, arguments input) {
    plane p;
    status result = plane_init(&p, input, &s->memory);
    if (result != OK)
        return result;
    if (input.array[0].size != 2 || input.array[0].at[1] < 0)
        return BAD_INPUT;
    tree_search *t = POOL_NEW(&s->memory, tree_search, 1);
    forest *node = POOL_NEW(&s->memory, forest, p.points + 1);
    for (int d = 0; d <= p.points && !s->memory.failed; d++) {
        node[d].chosen = POOL_NEW(&s->memory, word, p.words);
        node[d].usable = POOL_NEW(&s->memory, word, p.words);
        node[d].cuts = POOL_NEW(&s->memory, word, (p.points - d) * p.words);
    }
    if (s->memory.failed)
        return NO_MEMORY;
    *t = (tree_search){p, input.array[0].at[1], node};
    set_copy(node->cuts, p.incident, p.points * p.words);
    if (t->max_degree >= min_int(2, p.points - 1)) /* or else the root has no children */
        for (int w = 0; w < p.words; w++)
            node->usable[w] = range_mask(0, p.edges, w);
    s->state = t;
    s->cells = p.edges;
    s->max_depth = p.points;
    s->child = child;
    s->write = write_tree;
    s->count_below = s->symmetry ? NULL : count_below;
    return OK;
}
