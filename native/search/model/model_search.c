#include "search/model/model_search.h"

#include <stdlib.h>
#include <string.h>

/* Cells that are equal have one variable in the store. */
static literal stored_literal(const model_search *m, int32_t dimacs) {
    int index = abs(dimacs) - 1;
    return index < m->base.cells ? m->of_cell[index] ^ (dimacs < 0) : literal_of(dimacs);
}

/* The cells as they were when the trail had this size. */
static void read_vector(model_search *m, int trail_size) {
    const uint8_t *restrict value = m->store.value;
    const literal *restrict of_cell = m->of_cell;
    uint8_t *restrict vector = m->base.vector;
    int cells = m->base.cells;
    for (int cell = 0; cell < cells; cell++)
        vector[cell] = value[of_cell[cell]];
    if (trail_size < m->store.trail_size)
        for (int cell = 0; cell < cells; cell++)
            vector[cell] = m->store.when[of_cell[cell] >> 1] < trail_size ? vector[cell] : UNSET;
    m->store.work += cells;
}

/* Undoes the last choice, and all that came after it. */
static void retreat(model_search *m) {
    choice last = m->choices[--m->depth];
    undo_to(&m->store, last.before);
    m->place = last.place;
    while (m->prefix_count && m->prefixes[m->prefix_count - 1].trail_size > last.before.trail)
        m->prefix_count--;
    if (m->passed_count > m->prefix_count)
        m->passed_count = m->prefix_count;
}

/* Leaves all that lies below the current choices, by taking the 0 at the last of them. */
static void backtrack(model_search *m) {
    if ((m->base.done = !m->depth))
        return;
    int trail_size = m->store.trail_size;
    retreat(m);
    if (m->base.learns)
        imply_again(&m->store, trail_size, m->at_place[m->place]);
    assign(&m->store, m->at_place[m->place] ^ 1);
    m->firm_depth = m->depth;
}

/* Leaves all that fails this clause, and perhaps learns from it. */
static void backjump(model_search *m, const literal *clause, int length) {
    store *s = &m->store;
    learning *w = &m->learning;
    int latest = -1;
    for (int i = 0; i < length; i++) {
        assert(!s->value[clause[i]]);
        latest = max_int(latest, s->when[clause[i] >> 1]);
    }
    while (m->depth && m->choices[m->depth - 1].before.trail > latest)
        m->depth--;
    if (!m->base.learns || m->depth <= m->firm_depth) {
        backtrack(m);
        return;
    }
    if (clause != w->clause.at)
        for (w->clause.size = 0; w->clause.size < (size_t)length && !w->clause.failed;)
            list_push(&w->clause, clause[w->clause.size]);
    if (!(s->failed |= w->clause.failed))
        analyse(w, s, m->choices[m->depth - 1].before.trail);
    if (s->failed)
        return;
    latest = s->when[w->clause.at[1] >> 1];
    while (m->depth > m->firm_depth + 1 && m->choices[m->depth - 2].before.trail > latest)
        m->depth--;
    retreat(m);
    assert(m->depth >= m->firm_depth); /* or objects would come twice */
    assert_learnt(w, s);
}

static void leave_conflict(model_search *m) {
    if (!m->base.learns) {
        backtrack(m);
        return;
    }
    read_conflict(&m->learning, &m->store);
    backjump(m, m->learning.clause.at, (int)m->learning.clause.size);
}

static void choose(model_search *m) {
    assert(m->store.propagated == m->store.trail_size);
    assert(!m->depth || m->choices[m->depth - 1].place < m->place);
    m->choices[m->depth++] = (choice){mark_of(&m->store), m->place};
    assign(&m->store, m->at_place[m->place]);
}

/* Tests `vector`, and jumps back if it is not canonical. Every rejection is checked on its witness.
 */
static status test_vector(model_search *m, int stage, bool *passed, watch *timer) {
    int64_t before = timer->budget;
    verdict result = m->symmetry->test(m->symmetry, m->base.vector, timer);
    if (result == UNDECIDED)
        return why_halted(timer);
    int64_t cost =
        3 * m->base.cells + (before >= timer->budget ? before - timer->budget : SLICE_BUDGET);
    test_record *record = &m->records[stage];
    record->cost += ((float)cost - record->cost) / 8;
    record->passing += ((*passed = result == CANONICAL) - record->passing) / 8;
    m->store.work += cost;
    if (*passed)
        return OK;
    int length = lex_leader_clause(m->symmetry, m->base.vector, m->clause);
    if (length < 0)
        return BAD_WITNESS;
    for (int i = 0; i < length; i++)
        m->clause[i] = stored_literal(m, m->clause[i]);
    backjump(m, m->clause, length);
    return OK;
}

/* A prefix is tested only once the search below it has cost about as much as the test would. Many
 * are never tested at all: their subtrees are small, or hold a canonical vector, which vouches for
 * them. Where tests mostly reject, they are made at once. */
static status test_prefixes(model_search *m, bool *passed, watch *timer) {
    int stage = m->stage_at[m->place], count = m->prefix_count;
    if (m->place < m->base.cells &&
        stage > (count ? m->prefixes[count - 1].stage : m->stage_at[0])) {
        test_record record = m->records[stage];
        float odds = record.passing * record.passing;
        int64_t due = m->store.work + (odds < 0.1f ? 0 : (int64_t)(2 * record.cost * odds));
        int64_t earlier = count > m->passed_count ? m->prefixes[count - 1].earliest_due : due;
        m->prefixes[count++] =
            (prefix){stage, m->store.trail_size, due, earlier < due ? earlier : due};
        m->prefix_count = count;
    }
    *passed = true;
    if (count == m->passed_count || m->prefixes[count - 1].earliest_due > m->store.work)
        return OK;
    int64_t earliest = INT64_MAX;
    for (int i = m->passed_count; i < count; i++) {
        prefix *p = &m->prefixes[i];
        if (p->due <= m->store.work) {
            read_vector(m, p->trail_size);
            status result = test_vector(m, p->stage, passed, timer);
            if (result != OK || !*passed)
                return result;
            m->passed_count = i + 1;
            earliest = INT64_MAX;
        } else {
            p->earliest_due = earliest = p->due < earliest ? p->due : earliest;
        }
    }
    return OK;
}

/* Tells the watch of the work since `*reported`, and returns whether to stop. */
static inline bool report_work(model_search *m, int64_t *reported, watch *timer) {
    int64_t work = m->store.work - *reported + 10;
    *reported = m->store.work;
    return must_stop(timer, work);
}

outcome free_variables_fit(model_search *m, watch *timer) {
    if (!m->free_variables.count)
        return HOLDS;
    store_mark start = mark_of(&m->store);
    outcome result = complete(&m->store, &m->free_variables, timer);
    undo_to(&m->store, start);
    return result;
}

/* For a complete vector: tests it, and goes on to the next. */
static status finish_vector(model_search *m, bool *is_object, watch *timer) {
    *is_object = true;
    if (m->symmetry) {
        status result = test_vector(m, m->stage_at[m->base.cells], is_object, timer);
        if (result != OK || !*is_object)
            return result;
        m->passed_count = m->prefix_count;
    }
    outcome fit = free_variables_fit(m, timer);
    if (fit == INTERRUPTED)
        return STOPPED;
    *is_object = fit == HOLDS;
    backtrack(m);
    return OK;
}

static status next(cube_search *base, uint8_t *out, uint64_t capacity, uint64_t *found,
                   watch *timer) {
    model_search *m = (model_search *)base;
    store *s = &m->store;
    *found = 0;
    m->learning.root = m->root.trail;
    m->lazy.minimal = base->learns;
    for (int64_t reported = s->work; !m->base.done && *found < capacity && !timer->slice_over;) {
        if (report_work(m, &reported, timer))
            return STOPPED;
        bool consistent = !s->failed && propagate(s);
        if (s->failed)
            return NO_MEMORY;
        if (!consistent || (m->cover.size && cover_falls_short(&m->cover, s))) {
            (consistent ? backtrack : leave_conflict)(m);
            continue;
        }
        while (m->place < m->base.cells && s->value[m->at_place[m->place]] != UNSET)
            m->place++;
        outcome lazily = lazy_constraints_hold(m, m->place == m->base.cells, timer);
        if (lazily == INTERRUPTED)
            return why_halted(timer);
        if (lazily == FAILS) {
            backjump(m, m->lazy.clause.at, (int)m->lazy.clause.size);
            continue;
        }
        bool passed = true;
        int64_t before_tests = s->work;
        status result = m->symmetry ? test_prefixes(m, &passed, timer) : OK;
        if (result == OK && passed && m->place < m->base.cells) {
            choose(m);
        } else if (result == OK && passed) {
            if (out || m->symmetry)
                read_vector(m, s->trail_size);
            if ((result = finish_vector(m, &passed, timer)) == OK && passed && out)
                memcpy(out + *found * (uint64_t)m->base.cells, m->base.vector,
                       (size_t)m->base.cells);
            *found += result == OK && passed;
        }
        if (result != OK || s->failed)
            return s->failed ? NO_MEMORY : result;
        reported += s->work - before_tests; /* The tests have told the watch themselves. */
    }
    return OK;
}

static status seek(cube_search *base, const uint8_t *values, int length, int fixed, watch *timer) {
    (void)timer;
    model_search *m = (model_search *)base;
    store *s = &m->store;
    if (fixed < 0 || fixed > length || length > m->base.cells)
        return BAD_INPUT;
    m->depth = m->prefix_count = m->passed_count = 0;
    if ((m->base.done = s->empty))
        return OK;
    undo_to(s, m->root);
    for (m->place = 0; m->place < length; m->place++) {
        literal one = m->at_place[m->place];
        bool consistent = true;
        if (m->place < fixed || !values[m->place])
            consistent = require(s, one ^ !values[m->place]);
        else if (s->value[one] == UNSET)
            choose(m);
        else if (!s->value[one])
            break; /* All that is left is below the frontier. */
        if (!consistent || !propagate(s)) {
            backtrack(m);
            break;
        }
    }
    m->firm_depth = m->depth;
    return s->failed ? NO_MEMORY : OK;
}

static int frontier(const cube_search *base, uint8_t *values) {
    const model_search *m = (const model_search *)base;
    int length = 0;
    for (; length < m->base.cells && m->store.value[m->at_place[length]] != UNSET; length++)
        values[length] = m->store.value[m->at_place[length]];
    for (int i = 0; i < m->depth; i++)
        values[m->choices[i].place] = FRONTIER_CHOICE;
    return length;
}

static status test(cube_search *base, watch *timer) {
    model_search *m = (model_search *)base;
    bool passed;
    if (m->base.done || !m->symmetry)
        return OK;
    read_vector(m, m->store.trail_size);
    return test_vector(m, m->stage_at[m->place], &passed, timer);
}

static status learn(cube_search *base, int_array clause) {
    model_search *m = (model_search *)base;
    store *s = &m->store;
    if (clause.size > (size_t)s->variables || !are_literals(clause, s->variables))
        return BAD_INPUT;
    m->base.done = true;
    if (s->empty)
        return OK;
    undo_to(s, m->root);
    for (size_t i = 0; i < clause.size; i++)
        m->clause[i] = stored_literal(m, clause.at[i]);
    store_add_clause(s, m->clause, (int)clause.size);
    s->empty = s->empty || !propagate(s);
    m->root = mark_of(s);
    return s->failed ? NO_MEMORY : OK;
}

static status open_search(cube_search *base, arguments *input, canon *symmetry) {
    model_search *m = (model_search *)base;
    *m = (model_search){.symmetry = symmetry};
    status result = store_load(&m->store, input);
    if (result != OK)
        return result;
    int variables = m->store.variables;
    int_array of_cell = array_in(input, "cells", ANY_VALUE);
    int cells = m->base.cells = (int)of_cell.size;
    int_array order = array_in(input, "order", 1, cells);
    int_array free_ones = array_in(input, "free", 1, variables);
    if (input->faulty || !are_literals(of_cell, variables) || order.size != of_cell.size ||
        cells >= variables || (symmetry && symmetry->cells != cells))
        return BAD_INPUT;
    m->of_cell = POOL_NEW(&m->memory, literal, cells);
    m->at_place = POOL_NEW(&m->memory, literal, cells);
    m->stage_at = POOL_NEW(&m->memory, int32_t, cells + 1);
    m->choices = POOL_NEW(&m->memory, choice, cells);
    m->prefixes = POOL_NEW(&m->memory, prefix, cells + 1);
    m->records = POOL_NEW(&m->memory, test_record, cells + 2);
    completion_init(&m->free_variables, (int)free_ones.size, &m->memory);
    m->base.vector = POOL_NEW(&m->memory, uint8_t, cells);
    m->clause = POOL_NEW(&m->memory, int32_t, variables);
    m->learning.mark = POOL_NEW(&m->memory, uint8_t, variables + 1);
    cover_init(&m->cover, &m->store, &m->memory);
    if (m->memory.failed)
        return NO_MEMORY;
    for (int cell = 0; cell < cells; cell++) {
        m->of_cell[cell] = literal_of(of_cell.at[cell]);
        m->at_place[cell] = literal_of(of_cell.at[order.at[cell] - 1]);
    }
    for (int place = 0; symmetry && place <= cells; place++)
        m->stage_at[place] = symmetry->stage(symmetry, place);
    for (int i = 0; i < m->free_variables.count; i++)
        m->free_variables.free[i] = literal_of(free_ones.at[i]);
    m->root = mark_of(&m->store);
    m->base.done = m->store.empty;
    return lazy_open(base->lazy = &m->lazy, input, m->store.value, variables, cells + 1);
}

static void free_search(cube_search *base) {
    model_search *m = (model_search *)base;
    lazy_free(&m->lazy);
    learning_free(&m->learning);
    store_free(&m->store);
    pool_free(&m->memory);
}

const cube_search_kind MODEL_SEARCH = {
    sizeof(model_search), open_search, free_search, seek, next, frontier, test, learn};
