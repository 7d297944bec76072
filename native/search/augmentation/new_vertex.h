/* Which rows a new vertex of a small graph may have, so that each class is made exactly once.
 *
 * A row must be the one that stands for its orbit under the graph's group. And the new vertex must
 * be, up to automorphism, the one that the larger graph would delete. That vertex has the
 * least degree, then the largest colours after each of a few rounds of refinement, and then the
 * first place in the canonical order. All but the last of these are tested for sixteen rows at
 * once.
 *
 * In a graph, a row has the neighbours. In a tournament it has the vertices that the new one beats,
 * and only those count for the degree. A matrix is a graph whose columns are the base, which is
 * there from the start. In a digraph on v vertices, a row has v bits for the arcs from the new
 * vertex, v for those to it, and perhaps one for a loop.
 *
 * The `kind` is a constant in every call, so that each is compiled by itself. */
#ifndef SATENUM_NEW_VERTEX_H
#define SATENUM_NEW_VERTEX_H

#include "graph/small_graph.h"

#define SPECIALISED static inline __attribute__((always_inline))

enum { ROUNDS = 3, MAX_PAIRS = LANES * (LANES - 1) / 2 };

/* What the tests need to know of the graph that is extended. */
typedef struct {
    const small_graph *graph;
    const int_list *orders; /* the canonical ones */
    lanes degrees, loops;
    int arc_count, twin_count;
    uint8_t arcs[MAX_PAIRS][2];
    uint8_t twins[LANES][2]; /* each vertex that has earlier twins, after the last of those */
} parent_facts;

SPECIALISED bool is_directed(int kind) {
    return kind == AUGMENTS_TOURNAMENT || kind == AUGMENTS_DIGRAPH;
}

/* The most that a new vertex adds to the degree of another that could be deleted in its place. */
SPECIALISED int most_gain(int kind) {
    return kind == AUGMENTS_DIGRAPH ? 2 : kind == AUGMENTS_MATRIX ? 0 : 1;
}

/* The vertices with an arc from the new one, and those with an arc to it. */
SPECIALISED lanes heads_of(int kind, lanes rows, int size) {
    return kind == AUGMENTS_DIGRAPH ? rows & every_lane((1u << size) - 1) : rows;
}

SPECIALISED lanes tails_of(int kind, lanes rows, int size) {
    lanes all = every_lane((1u << size) - 1);
    return kind == AUGMENTS_DIGRAPH      ? rows >> size & all
           : kind == AUGMENTS_TOURNAMENT ? ~rows & all
                                         : rows;
}

SPECIALISED lanes has_loop(int kind, lanes rows, int size) {
    return kind == AUGMENTS_DIGRAPH ? having(rows, 2 * size) : (lanes){0};
}

SPECIALISED small_graph with_vertex(int kind, const small_graph *g, unsigned row) {
    lanes rows = every_lane(row), own = every_lane(1u << g->size);
    lanes heads = heads_of(kind, rows, g->size), tails = tails_of(kind, rows, g->size);
    lanes is_new = LANE_BITS == own, loop = has_loop(kind, rows, g->size) & own;
    small_graph larger = *g;
    larger.size++;
    larger.rows |= (((LANE_BITS & tails) != 0) & own) | (is_new & (heads | loop));
    if (is_directed(kind))
        larger.columns |= (((LANE_BITS & heads) != 0) & own) | (is_new & (tails | loop));
    return larger;
}

SPECIALISED lanes degrees_of(int kind, const small_graph *g) {
    lanes inward = kind == AUGMENTS_DIGRAPH ? lane_sizes(g->columns & ~LANE_BITS) : (lanes){0};
    return lane_sizes(g->rows) + inward;
}

SPECIALISED void find_facts(int kind, const small_graph *g, parent_facts *p) {
    p->graph = g;
    p->degrees = degrees_of(kind, g);
    p->loops = (g->rows & LANE_BITS) != 0;
    p->arc_count = p->twin_count = 0;
    for (int vertex = 0; vertex < g->size; vertex++) {
        word earlier = bit(vertex) - 1;
        word twins = kind == AUGMENTS_TOURNAMENT ? 0 : twins_of(g, vertex) & earlier;
        FOR_EACH(other, neighbours_of(g, vertex) & (is_directed(kind) ? ~bit(vertex) : earlier)) {
            p->arcs[p->arc_count][0] = (uint8_t)vertex;
            p->arcs[p->arc_count++][1] = (uint8_t)other;
        }
        p->twins[p->twin_count][0] = (uint8_t)(63 - __builtin_clzll(twins | 1));
        p->twins[p->twin_count][1] = (uint8_t)vertex;
        p->twin_count += twins != 0;
    }
}

/* The degree of an old vertex once the new one is there. */
SPECIALISED lanes raised_degree(int kind, const parent_facts *p, lanes rows, int vertex) {
    lanes degree = p->degrees[vertex] - having(tails_of(kind, rows, p->graph->size), vertex);
    return kind == AUGMENTS_DIGRAPH ? degree - having(rows, vertex) : degree;
}

/* A row stands for its orbit if it takes the first of any twins, and if no other canonical order of
 * the parent gives it a larger image than the first does. */
SPECIALISED lanes first_in_orbit(int kind, const parent_facts *p, lanes rows) {
    lanes later = {0}, own = {0};
    int size = p->graph->size, bits = kind == AUGMENTS_MATRIX ? p->graph->base : size;
    for (int i = 0; i < p->twin_count; i++) {
        int a = p->twins[i][0], b = p->twins[i][1];
        later |= having(rows, b) & ~having(rows, a);
        if (kind == AUGMENTS_DIGRAPH)
            later |= (having(rows, a) == having(rows, b)) & having(rows, size + b) &
                     ~having(rows, size + a);
    }
    const int32_t *first = p->orders->at, *end = first + p->orders->size;
    for (const int32_t *place = first; end - first > size && place < end; place += size) {
        lanes image = {0};
        for (int vertex = 0; vertex < bits; vertex++) {
            image |= having(rows, vertex) & every_lane(1u << place[vertex]);
            if (kind == AUGMENTS_DIGRAPH)
                image |= having(rows, size + vertex) & every_lane(1u << (size + place[vertex]));
        }
        own = place == first ? image : own;
        later |= image > own;
    }
    return ~later;
}

SPECIALISED lanes is_twin_of_new(int kind, const parent_facts *p, lanes rows, int vertex) {
    const small_graph *g = p->graph;
    lanes others = ~every_lane(1u << vertex);
    if (kind != AUGMENTS_DIGRAPH)
        return kind == AUGMENTS_TOURNAMENT ? (lanes){0} : (rows & others) == g->rows[vertex];
    lanes heads = heads_of(kind, rows, g->size), tails = tails_of(kind, rows, g->size);
    return ((((heads ^ g->rows[vertex]) | (tails ^ g->columns[vertex])) & others) == 0) &
           (having(heads, vertex) == having(tails, vertex)) &
           (has_loop(kind, rows, g->size) == p->loops[vertex]);
}

/* What a vertex's colour adds to the heads of its arcs, as opposed to the tails. */
SPECIALISED colours downstream(int kind, colours given) {
    return !is_directed(kind) ? given : kind == AUGMENTS_DIGRAPH ? given << 3 : (colours){0};
}

/* For each row, the old vertices that the colours do not tell from the new one, other than its
 * twins. Rows that one of them beats are taken from `alive`. None may have a lower degree. */
SPECIALISED lanes rivals(int kind, const parent_facts *p, lanes rows, lanes *alive) {
    int size = p->graph->size, base = kind == AUGMENTS_MATRIX ? p->graph->base : 0;
    lanes tied = {0}, degree = lane_sizes(rows);
    lanes heads = heads_of(kind, rows, size), tails = tails_of(kind, rows, size);
    colours colour[LANES], given[LANES];
    colours own = (colours)(degree + (has_loop(kind, rows, size) & 32));
    for (int vertex = 0; vertex < size; vertex++) {
        lanes other = raised_degree(kind, p, rows, vertex);
        if (vertex >= base)
            tied |= (other == degree) & ~is_twin_of_new(kind, p, rows, vertex) &
                    every_lane(1u << vertex);
        bool is_marked = kind == AUGMENTS_DIGRAPH ? p->loops[vertex] : vertex < base;
        colour[vertex] = (colours)(other + (int16_t)(32 * is_marked));
    }
    for (int round = 0; round < ROUNDS && lane_mask(*alive & (tied != 0)); round++) {
        colours own_given = scrambled(own);
        for (int vertex = 0; vertex < size; vertex++) {
            colours is_head = (colours)having(heads, vertex),
                    is_tail = (colours)having(tails, vertex);
            given[vertex] = scrambled(colour[vertex]);
            colour[vertex] += is_tail & own_given;
            own += is_head & given[vertex];
            if (kind == AUGMENTS_DIGRAPH) {
                colour[vertex] += is_head & downstream(kind, own_given);
                own += is_tail & downstream(kind, given[vertex]);
            }
        }
        for (int e = 0; e < p->arc_count; e++) {
            colour[p->arcs[e][0]] += given[p->arcs[e][1]];
            if (kind != AUGMENTS_TOURNAMENT)
                colour[p->arcs[e][1]] += downstream(kind, given[p->arcs[e][0]]);
        }
        lanes larger = {0}, equal = {0};
        for (int vertex = base; vertex < size; vertex++) {
            larger |= ((lanes)colour[vertex] > (lanes)own) & every_lane(1u << vertex);
            equal |= (colour[vertex] == own) & every_lane(1u << vertex);
        }
        *alive &= (tied & larger) == 0;
        tied &= equal;
    }
    return tied;
}

/* Whether a canonical order puts the new vertex, or a twin of it, before all its rivals. */
static inline bool comes_first(const small_graph *g, const int_list *orders, unsigned others) {
    int leader = lowest_bit(twins_of(g, g->size - 1));
    for (const int32_t *place = orders->at; place < orders->at + orders->size; place += g->size) {
        bool first = true;
        FOR_EACH(other, others)
        first &= place[leader] < place[other];
        if (first)
            return true;
    }
    return false;
}

#endif
