#include "search/relations/relations.h"

bool is_connected(const digraph *g) {
    word reached = g->n > 0, fresh = reached;
    while (fresh) {
        fresh = (neighbours(g->out, fresh) | neighbours(g->in, fresh)) & ~reached;
        reached |= fresh;
    }
    return reached == all_vertices(g->n);
}

int height_of(const digraph *g) {
    int height = 0;
    word ends = all_vertices(g->n); /* of the paths with `height` arcs */
    while ((ends = neighbours(g->out, ends)) && height < g->n)
        height++;
    return height;
}

/* Arc consistency: narrows the possible images of the neighbours of the `changed` vertices. */
static bool narrow(const digraph *g, word *images, word changed) {
    while (changed) {
        int vertex = lowest_bit(changed);
        changed &= changed - 1;
        for (int direction = 0; direction < 2; direction++) {
            const word *lines = direction ? g->in : g->out;
            word allowed = neighbours(lines, images[vertex]);
            FOR_EACH(other, lines[vertex]) {
                changed |= (word)((images[other] & ~allowed) != 0) << other;
                if (!(images[other] &= allowed))
                    return false;
            }
        }
    }
    return true;
}

static bool extend_map(const digraph *g, word *images, word changed, watch *timer) {
    if (must_stop(timer, 4 * g->n * g->n) || !narrow(g, images, changed))
        return false;
    int branch = -1, fewest = MAX_VERTICES + 1;
    bool identity = true;
    for (int vertex = 0; vertex < g->n; vertex++) {
        int choices = popcount(images[vertex]);
        identity &= images[vertex] == bit(vertex);
        if (choices > 1 && choices < fewest) {
            branch = vertex;
            fewest = choices;
        }
    }
    if (branch < 0)
        return !identity;
    FOR_EACH(image, images[branch]) {
        word tried[MAX_VERTICES];
        set_copy(tried, images, g->n);
        tried[branch] = bit((int)image);
        if (extend_map(g, tried, bit(branch), timer))
            return true;
    }
    return false;
}

bool other_endomorphism(const digraph *g, watch *timer) {
    word images[MAX_VERTICES];
    for (int vertex = 0; vertex < g->n; vertex++) {
        /* Everything can map to a loop, and a vertex to one that has all its neighbours. */
        word covering = all_vertices(g->n) & ~bit(vertex);
        if (covering && set_has(g->out + vertex, vertex))
            return true;
        FOR_EACH(target, g->out[vertex])
        covering &= g->in[target];
        FOR_EACH(source, g->in[vertex])
        covering &= g->out[source];
        if (covering)
            return true;
        images[vertex] = all_vertices(g->n);
    }
    return extend_map(g, images, all_vertices(g->n), timer);
}

bool tally_relation(search *s, const digraph *g, bool acyclic, uint64_t aut_order, watch *timer) {
    int kind = is_connected(g) ? KIND_CONNECTED : 0;
    if (aut_order == 1 && !other_endomorphism(g, timer))
        kind |= KIND_NO_OTHER_ENDOMORPHISM;
    if (timer->stopped || !tally_reserve(&s->tally, 1))
        return false;
    tally_add(&s->tally,
              (tally_entry){aut_order, (uint8_t)kind, acyclic ? (uint8_t)height_of(g) : 0, 0, 1});
    return true;
}
