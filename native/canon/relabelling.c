/* The canonicity test of a square matrix under relabelling of its vertices: Tenzina's maxicode.
 *
 * Arguments: `n` for the row-major code. For the triangular code, also the `word`: the negated
 * cells on and below the diagonal, then the others from the bottom right. That test is for matrices
 * that are upper triangular already, and judges a partial one by its complete rows from the bottom.
 */
#include "canon/vertex_orders.h"
#include "graph/small_graph.h"

typedef struct {
    int n;
    digraph graph;
    vertex_orders orders;
    int32_t *witness;
} relabelling;

static verdict beaten_by(canon *c, const uint16_t *order) {
    relabelling *r = c->state;
    for (int i = 0; i < r->n; i++)
        for (int j = 0; j < r->n; j++)
            r->witness[i * r->n + j] = order[i] * r->n + order[j];
    c->witness = r->witness;
    return BEATEN;
}

static int row_major_stage(const canon *c, int prefix) {
    return prefix ? prefix / ((const relabelling *)c->state)->n : 0;
}

static verdict row_major_test(canon *c, const uint8_t *cells, watch *timer) {
    relabelling *r = c->state;
    const uint8_t *unset = memchr(cells, UNSET, (size_t)c->cells);
    int known = unset ? (int)(unset - cells) / r->n : r->n;
    digraph_load(&r->graph, r->n, cells);
    verdict result =
        test_row_major(&r->orders, &r->graph, known, unset ? TRY_TO_BEAT : DECIDE, timer);
    if (result != BEATEN)
        return result;
    complete_row_major(&r->orders);
    return beaten_by(c, r->orders.walk.better);
}

static int triangular_stage(const canon *c, int prefix) {
    int n = ((const relabelling *)c->state)->n, rows = 0;
    for (prefix -= n * (n + 1) / 2; prefix >= rows; prefix -= rows++)
        continue;
    return rows;
}

/* The walk numbers the vertices from the bottom of the matrix. */
static verdict triangular_test(canon *c, const uint8_t *cells, watch *timer) {
    relabelling *r = c->state;
    digraph *g = &r->graph;
    int n = r->n;
    set_clear(g->out, n);
    set_clear(g->in, n);
    for (g->n = 0; g->n < n; g->n++) {
        const uint8_t *row = cells + (n - 1 - g->n) * n;
        if (memchr(row, UNSET, (size_t)n))
            break;
        word arcs = 0;
        for (int earlier = 0; earlier < g->n; earlier++)
            arcs |= (word)(row[n - 1 - earlier] & 1) << earlier;
        set_row(g, g->n, arcs);
    }
    verdict result = test_triangular(&r->orders, g, g->n < n ? TRY_TO_BEAT : DECIDE, timer);
    if (result != BEATEN)
        return result;

    /* The vertices after the one that wins keep their own order, and so the matrix stays
     * triangular. */
    const tie_walk *walk = &r->orders.walk;
    uint16_t order[MAX_VERTICES];
    word waiting = all_vertices(n);
    for (int place = 0; place < n; place++) {
        int vertex = place <= walk->better_at ? walk->better[place] : lowest_bit(waiting);
        waiting &= ~bit(vertex);
        order[n - 1 - place] = (uint16_t)(n - 1 - vertex);
    }
    return beaten_by(c, order);
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    relabelling *r = c->state;
    digraph_load(&r->graph, r->n, cells);
    return tie_walk_stabiliser(&r->orders.walk, find_automorphisms(&r->orders, &r->graph, timer),
                               c);
}

static uint64_t quick_order(canon *c, const uint8_t *cells, watch *timer) {
    relabelling *r = c->state;
    digraph_load(&r->graph, r->n, cells);
    return must_stop(timer, c->cells) ? 0 : quick_group_order(&r->graph, timer);
}

status VARIANT(make_relabelling)(canon *c, arguments *input) {
    int n = number_in(input, "n", 0, MAX_VERTICES);
    bool triangular = has_argument(input, "word");
    int_array compared = triangular ? array_in(input, "word", ANY_VALUE) : (int_array){0};
    if (input->faulty || (triangular && !is_word(compared, n * n)))
        return BAD_INPUT;
    relabelling *r = POOL_NEW(&c->memory, relabelling, 1);
    if (!r)
        return NO_MEMORY;
    r->n = n;
    r->witness = POOL_NEW(&c->memory, int32_t, n * n);
    vertex_orders_init(&r->orders, n, &c->memory);
    r->orders.skips_twins = true;
    c->cells = n * n;
    c->word = triangular ? compared.at : NULL;
    c->stage = triangular ? triangular_stage : row_major_stage;
    c->test = triangular ? triangular_test : row_major_test;
    c->stabiliser = stabiliser;
    c->quick_order = n <= LANES ? quick_order : NULL;
    c->state = r;
    return c->memory.failed ? NO_MEMORY : OK;
}
