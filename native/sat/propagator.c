#include "sat/propagator.h"

#include <stdlib.h>
#include <string.h>

enum { FRONTIER_EVERY = 61 }; /* decisions */
enum { STEP_WORK = 2000 };    /* what the solver spends between two questions, roughly */

static inline void set_value(propagator *p, int index, uint8_t value) {
    p->value[index] = p->truth[2 * index + 2] = value;
    p->truth[2 * index + 3] = value == UNSET ? UNSET : !value;
}

status propagator_init(propagator *p, arguments *input, canon *symmetry) {
    int_array order = array_in(input, "order", 1, INT32_MAX);
    int cells = (int)order.size, variables = number_in(input, "variables", cells + 1, 1 << 26);
    *p = (propagator){.cells = cells,
                      .variables = variables,
                      .order = order.at,
                      .symmetry = symmetry,
                      .clause_length = -1,
                      .changed = true};
    if (input->faulty || !all_within(order, 1, cells) || (symmetry && symmetry->cells != cells))
        return BAD_INPUT;
    p->value = POOL_NEW(&p->memory, uint8_t, variables);
    p->fixed = POOL_NEW(&p->memory, uint8_t, variables);
    p->truth = POOL_NEW(&p->memory, uint8_t, 2 * variables + 2);
    p->model = POOL_NEW(&p->memory, uint8_t, variables);
    p->model_truth = POOL_NEW(&p->memory, uint8_t, 2 * variables + 2);
    p->frontier = POOL_NEW(&p->memory, uint8_t, cells);
    p->trail = POOL_NEW(&p->memory, int32_t, variables);
    p->trail_level = POOL_NEW(&p->memory, int32_t, variables);
    p->place = POOL_NEW(&p->memory, int32_t, cells);
    p->choices = POOL_NEW(&p->memory, int32_t, cells);
    p->own_clause = POOL_NEW(&p->memory, int32_t, cells + 1);
    if (p->memory.failed)
        return NO_MEMORY;
    for (int index = 0; index < variables; index++)
        set_value(p, index, index == cells ? 0 : UNSET);
    for (int i = 0; i < cells; i++)
        p->place[order.at[i] - 1] = i;
    status result = lazy_open(&p->lazy, input, p->truth, variables, cells + 1);
    p->lazy.minimal = true;
    return result;
}

void propagator_free(propagator *p) {
    lazy_free(&p->lazy);
    pool_free(&p->memory);
    free(p->log.at);
}

void propagator_assign(propagator *p, int dimacs, bool fixed) {
    int index = abs(dimacs) - 1;
    if (p->value[index] == UNSET && !fixed) {
        p->trail[p->trail_size] = index;
        p->trail_level[p->trail_size++] = p->level;
    }
    set_value(p, index, dimacs > 0);
    p->fixed[index] |= fixed;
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
        int index = p->trail[--p->trail_size];
        if (p->fixed[index])
            continue;
        set_value(p, index, UNSET);
        if (index < p->cells && p->place[index] < p->prefix)
            p->prefix = p->place[index];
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
        p->frontier[p->place[p->choices[i] - 1]] *= FRONTIER_CHOICE;
}

static void log_clause(propagator *p, int source, const int32_t *witness, int length) {
    if (!p->logging)
        return;
    list_push(&p->log, source);
    list_push(&p->log, length);
    list_push(&p->log, p->clause_length);
    for (int i = 0; i < length; i++)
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

static bool passes_lazily(propagator *p, bool whole) {
    lazy_set *set = &p->lazy;
    for (int index = 0; whole && index < p->variables; index++)
        p->model_truth[2 * index + 3] = !(p->model_truth[2 * index + 2] = p->model[index]);
    set->value = whole ? p->model_truth : p->truth;
    outcome result = lazy_test(set, whole, STEP_WORK, p->timer);
    if (result == INTERRUPTED)
        p->result = why_halted(p->timer);
    if (result == FAILS) {
        p->clause = set->clause.at;
        p->clause_length = (int)set->clause.size;
        for (int i = 0; i < p->clause_length; i++)
            p->clause[i] = dimacs_of(p->clause[i]);
        log_clause(p, set->failed, set->witness.at, (int)set->witness.size);
    }
    return result == HOLDS;
}

/* Whether the model, or else the assignment so far, needs no clause against it. */
static bool passes(propagator *p, const uint8_t *cells, bool test_symmetry) {
    if (p->lazy.count && !passes_lazily(p, cells == p->model))
        return false;
    verdict result = test_symmetry ? p->symmetry->test(p->symmetry, cells, p->timer) : CANONICAL;
    if (result == UNDECIDED)
        p->result = why_halted(p->timer);
    if (result == BEATEN &&
        (p->clause_length = lex_leader_clause(p->symmetry, cells, p->clause = p->own_clause)) < 0)
        p->result = BAD_WITNESS;
    if (result == BEATEN)
        log_clause(p, -1, p->symmetry->witness, p->cells);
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
    p->clause = p->own_clause;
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
