/* One closure's terms. The classes come from Burnside's lemma over the whole group. A subset is
 * rigid when no automorphism of prime order fixes it; the group acts freely on those, so they too
 * are divided by its order. Arcs that the whole group fixes give a factor of 2 each. */
#include "search/relations/closures.h"

enum { MAX_MOVES = 1 << 15 };

struct closure_counter {
    closure_method method;
    const digraph *poset;
    watch *timer;
    word free[MAX_CLOSURE_VERTICES];  /* each vertex's arcs outside the Hasse diagram */
    word alike[MAX_CLOSURE_VERTICES]; /* the vertices with its degrees */
    int arcs;
    uint8_t tail[MAX_FREE_ARCS], head[MAX_FREE_ARCS];
    uint8_t arc_at[MAX_CLOSURE_VERTICES][MAX_CLOSURE_VERTICES];
    uint8_t image[MAX_CLOSURE_VERTICES];

    bool can_be_rigid, overflow;
    word moved_arcs;
    arc_moves moves;
    int64_t classes[MAX_FREE_ARCS + 1];
};

closure_counter *closure_counter_new(closure_method method, pool *memory) {
    closure_counter *c = POOL_NEW(memory, closure_counter, 1);
    if (c) {
        c->method = method;
        c->moves.move = pool_alloc(memory, MAX_MOVES, sizeof *c->moves.move);
    }
    return c;
}

/* Whether the automorphism has prime order, and is the one of its powers that takes the first moved
 * vertex to the least place. */
static bool generates_prime_subgroup(const uint8_t *image, int n) {
    int order = 0;
    for (int vertex = 0; vertex < n; vertex++) {
        int length = 1;
        for (int other = image[vertex]; other != vertex; other = image[other], length++)
            if (!order && other < image[vertex])
                return false;
        if (length > 1 && order && length != order)
            return false;
        order = length > 1 ? length : order;
    }
    for (int divisor = 2; divisor < order; divisor++)
        if (order % divisor == 0)
            return false;
    return order > 0;
}

static void visit_automorphism(closure_counter *c) {
    uint8_t *move = c->moves.move[c->moves.count];
    word moved = 0;
    for (int arc = 0; arc < c->arcs; arc++) {
        move[arc] = c->arc_at[c->image[c->tail[arc]]][c->image[c->head[arc]]];
        moved |= (word)(move[arc] != arc) << arc;
    }
    int cycles = c->arcs - popcount(moved);
    for (word rest = moved; rest; cycles++)
        for (int arc = lowest_bit(rest); rest & bit(arc); arc = move[arc])
            rest &= ~bit(arc);
    c->classes[cycles]++;
    c->moved_arcs |= moved;
    if (c->can_be_rigid && generates_prime_subgroup(c->image, c->poset->n)) {
        c->can_be_rigid = moved != 0;
        c->moves.fixed_subsets += (double)bit(cycles);
        c->overflow |= c->moves.count == MAX_MOVES - 1;
        c->moves.count += !c->overflow;
    }
}

/* Maps the vertices from the last down, so that each one's targets already have their images. */
static void extend_automorphism(closure_counter *c, int vertex, word unused) {
    if (vertex < 0) {
        visit_automorphism(c);
        must_stop(c->timer, 100 + 4 * c->arcs);
        return;
    }
    word targets = 0;
    FOR_EACH(target, c->poset->out[vertex])
    targets |= bit(c->image[target]);
    FOR_EACH(image, c->alike[vertex] & unused)
    if (c->poset->out[image] == targets && !c->timer->stopped) {
        c->image[vertex] = (uint8_t)image;
        extend_automorphism(c, vertex - 1, unused & ~bit((int)image));
    }
}

/* Twins can be told apart only by their free arcs, which have 2^f subsets. */
static bool twins_can_differ(const closure_counter *c) {
    const digraph *g = c->poset;
    for (int vertex = 0; vertex < g->n; vertex++) {
        int twins = 0, free_arcs = popcount(c->free[vertex]);
        for (int other = 0; other < g->n; other++) {
            twins += g->out[other] == g->out[vertex] && g->in[other] == g->in[vertex];
            free_arcs += set_has(c->free + other, vertex);
        }
        if (twins > 1 << free_arcs)
            return false;
    }
    return true;
}

static void visit_group(closure_counter *c) {
    const digraph *g = c->poset;
    for (int vertex = 0, arc = 0; vertex < g->n; vertex++) {
        c->alike[vertex] = 0;
        for (int other = 0; other < g->n; other++)
            c->alike[vertex] |= (word)(popcount(g->out[other]) == popcount(g->out[vertex]) &&
                                       popcount(g->in[other]) == popcount(g->in[vertex]))
                                << other;
        FOR_EACH(target, c->free[vertex]) {
            c->tail[arc] = (uint8_t)vertex;
            c->head[arc] = (uint8_t)target;
            c->arc_at[vertex][target] = (uint8_t)arc++;
        }
    }
    c->can_be_rigid = twins_can_differ(c);
    c->overflow = false;
    c->moved_arcs = 0;
    c->moves.count = 0;
    c->moves.fixed_subsets = 0;
    extend_automorphism(c, g->n - 1, all_vertices(g->n));
}

/* Renumbers the moves to act on the moved arcs alone. */
static void drop_fixed_arcs(closure_counter *c) {
    c->moves.arcs = popcount(c->moved_arcs);
    c->moves.fixed_subsets /= (double)bit(c->arcs - c->moves.arcs);
    for (int m = 0; m < c->moves.count; m++) {
        uint8_t *move = c->moves.move[m], *to = move;
        FOR_EACH(arc, c->moved_arcs)
        *to++ = (uint8_t)popcount(c->moved_arcs & (bit(move[arc]) - 1));
    }
}

bool tally_closure(closure_counter *c, tally *t, const digraph *poset, uint64_t order, int height,
                   watch *timer) {
    c->poset = poset;
    c->timer = timer;
    c->arcs = 0;
    for (int vertex = 0; vertex < poset->n; vertex++)
        c->arcs += popcount(c->free[vertex] = neighbours(poset->out, poset->out[vertex]));
    timer->budget -= 300;
    if (!tally_reserve(t, 2 * MAX_FREE_ARCS + 3))
        return false;
    tally_entry term = {order, TERM_LABELLED, (uint8_t)height, (uint8_t)c->arcs, 1};
    if (order == 1) {
        for (term.kind = TERM_RIGID; term.kind <= TERM_LABELLED; term.kind++)
            tally_add(t, term);
        return true;
    }

    int64_t rigid[MAX_FREE_ARCS + 1] = {0};
    memset(c->classes, 0, sizeof c->classes);
    visit_group(c);
    if (timer->stopped || (c->can_be_rigid && c->overflow))
        return false;
    if (c->can_be_rigid) {
        drop_fixed_arcs(c);
        if (!count_unfixed(&c->moves, order, c->method, rigid + c->arcs - c->moves.arcs, timer))
            return false;
    }
    tally_add(t, term);
    for (int e = 0; e <= c->arcs; e++) {
        if (rigid[e])
            tally_add(t, (tally_entry){order, TERM_RIGID, term.height, (uint8_t)e, rigid[e]});
        if (c->classes[e])
            tally_add(t,
                      (tally_entry){order, TERM_CLASSES, term.height, (uint8_t)e, c->classes[e]});
    }
    return true;
}
