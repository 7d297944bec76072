#include "sat/propagator.h"

#include <stdlib.h>
#include <string.h>

enum { FRONTIER_EVERY = 61 }; /* decisions */

status propagator_init(propagator *p, int_array order, canon *symmetry, arguments graph) {
    int cells = (int)order.size;
    *p = (propagator){.cells = cells,
                      .order = order.at,
                      .symmetry = symmetry,
                      .clause_length = -1,
                      .changed = true};
    if (!all_within(order, 1, cells) || (symmetry && symmetry->cells != cells))
        return BAD_INPUT;
    p->value = POOL_NEW(&p->memory, uint8_t, cells);
    p->fixed = POOL_NEW(&p->memory, uint8_t, cells);
    p->model = POOL_NEW(&p->memory, uint8_t, cells);
    p->frontier = POOL_NEW(&p->memory, uint8_t, cells);
    p->trail = POOL_NEW(&p->memory, int32_t, cells);
    p->trail_level = POOL_NEW(&p->memory, int32_t, cells);
    p->place = POOL_NEW(&p->memory, int32_t, cells);
    p->choices = POOL_NEW(&p->memory, int32_t, cells);
    p->clause = POOL_NEW(&p->memory, int32_t, cells + 1);
    if (p->memory.failed)
        return NO_MEMORY;
    memset(p->value, UNSET, (size_t)cells);
    for (int i = 0; i < cells; i++)
        p->place[order.at[i] - 1] = i;
    return graph.count ? connectivity_init(&p->graph, graph, cells, &p->memory) : OK;
}

void propagator_assign(propagator *p, int literal, bool fixed) {
    int cell = abs(literal) - 1;
    if (p->value[cell] == UNSET && !fixed) {
        p->trail[p->trail_size] = cell;
        p->trail_level[p->trail_size++] = p->level;
    }
    p->value[cell] = literal > 0;
    p->fixed[cell] |= fixed;
    p->changed = true;
}

void propagator_new_level(propagator *p) {
    if (p->offered && p->own_levels == p->level && p->own_levels < p->cells)
        p->choices[p->own_levels++] = p->offered;
    p->offered = 0;
    p->level++;
}

void propagator_backtrack(propagator *p, int level) {
    while (p->trail_size && p->trail_level[p->trail_size - 1] > level) {
        int cell = p->trail[--p->trail_size];
        if (p->fixed[cell])
            continue;
        p->value[cell] = UNSET;
        if (p->place[cell] < p->prefix)
            p->prefix = p->place[cell];
    }
    if (p->tested_prefix > p->prefix)
        p->tested_prefix = p->prefix;
    if (p->own_levels > level)
        p->own_levels = level;
    p->level = level;
    p->offered = 0;
}

static void extend_prefix(propagator *p) {
    while (p->prefix < p->cells && p->value[p->order[p->prefix] - 1] != UNSET)
        p->prefix++;
}

/* The cells of the prefix must all follow from our own choices, which are the largest possible. */
static void note_frontier(propagator *p) {
    int i = 0;
    while (i < p->prefix &&
           p->value[p->order[i] - 1] == (i >= p->frontier_length || p->frontier[i]))
        i++;
    if (i < p->prefix ? p->value[p->order[i] - 1] : p->prefix < p->frontier_length)
        return;
    p->frontier_length = p->prefix;
    for (i = 0; i < p->prefix; i++)
        p->frontier[i] = p->value[p->order[i] - 1];
    for (i = 0; i < p->own_levels; i++)
        p->frontier[p->place[p->choices[i] - 1]] *= 2;
}

static void log_clause(propagator *p, const int32_t *witness) {
    if (!p->logging)
        return;
    list_push(&p->log, witness ? p->cells : 0);
    list_push(&p->log, p->clause_length);
    for (int i = 0; witness && i < p->cells; i++)
        list_push(&p->log, witness[i]);
    for (int i = 0; i < p->clause_length; i++)
        list_push(&p->log, p->clause[i]);
    p->result = p->log.failed ? NO_MEMORY : p->result;
}

int propagator_decide(propagator *p) {
    extend_prefix(p);
    p->decisions = (p->decisions + 1) % FRONTIER_EVERY;
    if (!p->decisions && p->own_levels == p->level)
        note_frontier(p);
    return p->offered = p->prefix < p->cells && p->result == OK ? p->order[p->prefix] : 0;
}

/* Whether the vector, which may be partial, breaks no lazy constraint. */
static bool passes(propagator *p, const uint8_t *cells, bool test_symmetry) {
    if (p->graph.vertices &&
        (p->clause_length = connectivity_clause(&p->graph, cells, p->clause)) >= 0) {
        log_clause(p, NULL);
        return false;
    }
    verdict result = test_symmetry ? p->symmetry->test(p->symmetry, cells, p->timer) : CANONICAL;
    if (result == UNDECIDED)
        p->result = why_halted(p->timer);
    if (result == BEATEN &&
        (p->clause_length = lex_leader_clause(p->symmetry, cells, p->clause)) < 0)
        p->result = BAD_WITNESS;
    if (result == BEATEN)
        log_clause(p, p->symmetry->witness);
    return result == CANONICAL;
}

bool propagator_has_clause(propagator *p) {
    if (p->clause_length < 0 && p->changed && p->result == OK) {
        p->changed = false;
        extend_prefix(p);
        bool longer = p->symmetry && p->symmetry->stage(p->symmetry, p->prefix) >
                                         p->symmetry->stage(p->symmetry, p->tested_prefix);
        if (passes(p, p->value, longer))
            p->tested_prefix = p->prefix;
    }
    return p->clause_length >= 0;
}

/* Whether our own choices implied every cell. If the solver branched on an auxiliary first, other
 * models may share those choices. */
static bool choices_decide_model(const propagator *p) {
    for (int i = 0; i < p->own_levels; i++)
        if (!p->model[p->choices[i] - 1])
            return false;
    return !p->trail_size || p->trail_level[p->trail_size - 1] <= p->own_levels;
}

static void block_model(propagator *p, bool by_choices) {
    p->clause_length = by_choices ? p->own_levels : p->cells;
    for (int i = 0; i < p->clause_length; i++)
        p->clause[i] = by_choices ? -p->choices[i] : p->model[i] ? -(i + 1) : i + 1;
}

bool propagator_check_model(propagator *p) {
    if (p->result != OK || p->found == p->capacity)
        return true;
    bool followed = !memcmp(p->model, p->value, (size_t)p->cells);
    if (!passes(p, p->model, p->symmetry && !(followed && p->tested_prefix == p->cells)))
        return p->result != OK;
    memcpy(p->out + p->found++ * (size_t)p->cells, p->model, (size_t)p->cells);
    bool by_choices = followed && choices_decide_model(p);
    block_model(p, by_choices && !p->logging);
    extend_prefix(p);
    if (by_choices)
        note_frontier(p);
    return false;
}
