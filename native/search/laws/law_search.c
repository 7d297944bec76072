/* The direct search for structures that obey laws: it fills in the entries in order, least values
 * first, which is descending order of their cells.
 *
 * Arguments: the `laws`; whether the group has `only_relabellings`; whether the model `has_others`,
 * which are constraints besides its laws; and those of a model search, which holds the others.
 *
 * Invariant: each choice on the stack gave an entry the least value that was left to it, and its
 * other values are still to come. */
#include <stdlib.h>

#include "search/laws/laws.h"
#include "search/laws/ties.h"
#include "search/model/model_search.h"

/* How far the search has come along the entries. */
typedef struct {
    int place;    /* All entries before this one have values. */
    int tested;   /* The structure passed a canonicity test when it was at this stage. */
    word seen;    /* the points that occur in the entries so far */
    word reached; /* those that occurred as arguments when the ties were last gathered */
} progress;

typedef struct {
    int trail_size;
    store_mark plain;
    tie_mark ties;
    progress progress;
} law_mark;

typedef struct {
    cube_search base;
    laws laws;
    ties ties;
    canon *symmetry; /* or NULL */
    bool ties_suffice;

    model_search plain;
    bool has_plain;
    int told_plain, told_laws; /* how much of either trail the other side has been told */

    progress now;
    bool started;
    law_mark root, *choices;
    int depth;
    int32_t *clause;
    pool memory;
} law_search;

static inline law_mark mark_now(const law_search *m) {
    return (law_mark){m->laws.domains.trail_size, mark_of(&m->plain.store), m->ties.now, m->now};
}

static void return_to(law_search *m, const law_mark *mark) {
    undo_laws(&m->laws, m->told_plain = mark->trail_size);
    undo_ties(&m->ties, mark->ties);
    if (m->has_plain)
        undo_to(&m->plain.store, mark->plain);
    m->told_laws = mark->plain.trail;
    m->now = mark->progress;
}

/* Leaves all that lies below the current choices, by ruling out the value of the last. */
static void backtrack(law_search *m) {
    if ((m->base.done = !m->depth))
        return;
    return_to(m, &m->choices[--m->depth]);
    domains *d = &m->laws.domains;
    int32_t slot = d->signature.entries[m->now.place].slot;
    shrink_domain(d, slot, d->domain[slot] & (d->domain[slot] - 1));
}

static void choose(law_search *m) {
    domains *d = &m->laws.domains;
    int32_t slot = d->signature.entries[m->now.place].slot;
    assert(d->value[slot] == UNKNOWN && popcount(d->domain[slot]) > 1);
    assert(!m->depth || m->choices[m->depth - 1].progress.place < m->now.place);
    m->choices[m->depth++] = mark_now(m);
    shrink_domain(d, slot, d->domain[slot] & -d->domain[slot]);
}

/* Tells the other constraints what the laws have found, and the laws what follows from that. */
static bool propagate_plain(law_search *m, watch *timer) {
    domains *d = &m->laws.domains;
    store *s = &m->plain.store;
    int64_t work = s->work;
    for (; m->told_plain < d->trail_size; m->told_plain++) {
        domain_change change = d->trail[m->told_plain];
        const entry *e = &d->signature.entries[d->entry_at[change.slot]];
        word domain = d->domain[change.slot], known = change.domain & ~domain;
        known |= d->value[change.slot] == UNKNOWN ? 0 : domain;
        FOR_EACH(value, known & all_vertices(e->table->width))
        if (!require(s, literal_of(e->cell + (int)value + 1) ^ !(domain & bit((int)value))))
            return false;
    }
    bool consistent = propagate(s);
    timer->budget -= s->work - work;
    for (; consistent && m->told_laws < s->trail_size; m->told_laws++) {
        literal l = s->trail[m->told_laws];
        int cell = (l >> 1) - 1;
        if (cell >= m->base.cells)
            continue;
        const entry *e = &d->signature.entries[d->signature.entry_of_cell[cell]];
        consistent = restrict_entry(d, e->slot, l & 1 ? ~bit(cell - e->cell) : bit(cell - e->cell));
    }
    return consistent;
}

static inline bool settle(law_search *m, watch *timer) {
    domains *d = &m->laws.domains;
    for (int size = -1; size < d->trail_size;) {
        if (!propagate_laws(&m->laws, timer))
            return false;
        size = d->trail_size;
        if ((m->has_plain && !propagate_plain(m, timer)) || !wake_ties(&m->ties, d, timer))
            return false;
    }
    return true;
}

/* What to return after `settle` has failed. OK means that it met a conflict. */
static inline status failure(const law_search *m) {
    return m->laws.halted ? STOPPED : m->plain.store.failed ? NO_MEMORY : OK;
}

static void write_cells(const law_search *m, uint8_t *cells) {
    const domains *d = &m->laws.domains;
    memset(cells, 0, (size_t)m->base.cells);
    for (const entry *e = d->signature.entries, *end = e + d->signature.entry_count; e < end; e++) {
        int value = d->value[e->slot];
        if (value == UNKNOWN)
            memset(cells + e->cell, UNSET, (size_t)e->table->width);
        else if (value < e->table->width)
            cells[e->cell + value] = 1;
    }
}

/* If the structure is not canonical, jumps back to the last entry that the comparison read. */
static status test_structure(law_search *m, bool *passed, watch *timer) {
    const domains *d = &m->laws.domains;
    write_cells(m, m->base.vector);
    timer->budget -= m->base.cells;
    verdict result = m->symmetry->test(m->symmetry, m->base.vector, timer);
    if ((*passed = result == CANONICAL) || result == UNDECIDED)
        return *passed ? OK : why_halted(timer);
    int length = lex_leader_clause(m->symmetry, m->base.vector, m->clause), latest = -1;
    if (length < 0)
        return BAD_WITNESS;
    for (int i = 0; i < length; i++)
        latest = max_int(latest, d->when[d->signature.entry_of_cell[abs(m->clause[i]) - 1]]);
    while (m->depth && m->choices[m->depth - 1].trail_size > latest)
        m->depth--;
    backtrack(m);
    return OK;
}

static inline void pass_known_entries(law_search *m) {
    const domains *d = &m->laws.domains;
    for (; m->now.place < d->signature.entry_count; m->now.place++) {
        const entry *e = &d->signature.entries[m->now.place];
        m->now.seen |= e->points;
        if (d->value[e->slot] == UNKNOWN)
            return;
        m->now.seen |= e->table->result.points & bit(e->table->result.first + d->value[e->slot]);
    }
}

/* Of the elements that have not occurred yet, a canonical structure takes the least one first. */
static inline word sensible_values(const law_search *m, const element_set *set) {
    word unseen = set->points & ~m->now.seen;
    return unseen && m->symmetry ? ~((unseen & (unseen - 1)) >> set->first) : ~(word)0;
}

/* Makes up for the ties where they are lost or are not all. False means that the state changed. */
static bool stays_canonical(law_search *m, status *result, watch *timer) {
    domains *d = &m->laws.domains;
    bool whole = m->now.place == d->signature.entry_count, passed = true;
    const entry *e = &d->signature.entries[m->now.place];
    if (m->ties.now.lost && !whole && (e->points & ~m->now.reached || !m->now.reached)) {
        m->now.reached |= e->points | !e->points;
        if (!gather_ties(&m->ties, d, timer))
            backtrack(m);
        return false;
    }
    int stage = whole ? INT32_MAX : m->symmetry->stage(m->symmetry, e->cell);
    if (stage > m->now.tested && (*result = test_structure(m, &passed, timer)) == OK && passed)
        m->now.tested = stage;
    return passed;
}

static status next(cube_search *base, uint8_t *out, uint64_t capacity, uint64_t *found,
                   watch *timer) {
    law_search *m = (law_search *)base;
    domains *d = &m->laws.domains;
    status result = OK;
    for (*found = 0; result == OK && !base->done && *found < capacity && !timer->slice_over;) {
        if (must_stop(timer, 40))
            return STOPPED;
        if (!settle(m, timer)) {
            if ((result = failure(m)) == OK)
                backtrack(m);
            continue;
        }
        pass_known_entries(m);
        bool whole = m->now.place == d->signature.entry_count;
        outcome fit = lazy_constraints_hold(&m->plain, whole, timer);
        if (fit == INTERRUPTED)
            return why_halted(timer);
        if (fit == FAILS) {
            backtrack(m);
            continue;
        }
        if (m->symmetry && (m->ties.now.lost || !m->ties_suffice) &&
            !stays_canonical(m, &result, timer))
            continue;
        if (!whole) {
            const entry *e = &d->signature.entries[m->now.place];
            word values = d->domain[e->slot] & sensible_values(m, &e->table->result);
            if (values == d->domain[e->slot])
                choose(m);
            else if (!restrict_entry(d, e->slot, values))
                backtrack(m);
            continue;
        }
        fit = free_variables_fit(&m->plain, timer);
        if (fit == INTERRUPTED || m->plain.store.failed)
            return why_halted(timer);
        if (fit == HOLDS && out)
            write_cells(m, out + *found * (uint64_t)base->cells);
        *found += fit == HOLDS;
        backtrack(m);
    }
    return result;
}

/* Draws what follows before any choice, so that no later seek has to. */
static status reach_root(law_search *m, watch *timer) {
    if (m->started) {
        return_to(m, &m->root);
    } else if (m->plain.store.empty || m->laws.domains.empty || !settle(m, timer)) {
        m->laws.domains.empty |= failure(m) == OK;
        return failure(m);
    }
    m->root = mark_now(m);
    m->started = true;
    return OK;
}

static status seek(cube_search *base, const uint8_t *values, int length, int fixed, watch *timer) {
    law_search *m = (law_search *)base;
    domains *d = &m->laws.domains;
    if (fixed < 0 || fixed > length || length > base->cells)
        return BAD_INPUT;
    m->depth = 0;
    status result = reach_root(m, timer);
    base->done = result != OK || d->empty;
    for (int cell = 0; cell < length && !base->done; cell++) {
        const entry *e = &d->signature.entries[d->signature.entry_of_cell[cell]];
        word value = bit(cell - e->cell);
        bool consistent = true;
        if (cell < fixed || !values[cell]) {
            consistent = restrict_entry(d, e->slot, values[cell] ? value : ~value);
        } else if (!(d->domain[e->slot] & value)) {
            break; /* All that is left is below the frontier. */
        } else if (d->value[e->slot] == UNKNOWN) {
            pass_known_entries(m);
            choose(m);
        }
        if (!consistent || !settle(m, timer)) {
            backtrack(m);
            return failure(m);
        }
    }
    return result;
}

static int frontier(const cube_search *base, uint8_t *values) {
    const law_search *m = (const law_search *)base;
    const domains *d = &m->laws.domains;
    const entry *e = d->signature.entries, *end = e + d->signature.entry_count;
    write_cells(m, values);
    for (int i = 0; i < m->depth; i++) {
        const entry *chosen = e + m->choices[i].progress.place;
        values[chosen->cell + d->value[chosen->slot]] = FRONTIER_CHOICE;
    }
    while (e < end && d->value[e->slot] != UNKNOWN)
        e++;
    if (e == end)
        return base->cells;
    memset(values + e->cell, 0, (size_t)e->table->width);
    return e->cell + lowest_bit(d->domain[e->slot]);
}

static status test(cube_search *base, watch *timer) {
    law_search *m = (law_search *)base;
    bool passed;
    return base->done || !m->symmetry ? OK : test_structure(m, &passed, timer);
}

static status learn(cube_search *base, int_array clause) {
    law_search *m = (law_search *)base;
    base->done = true;
    if (m->started)
        return_to(m, &m->root);
    m->started = false;
    m->has_plain = true;
    m->told_plain = m->told_laws = 0;
    m->plain.root = mark_of(&m->plain.store);
    return m->laws.domains.empty ? OK : MODEL_SEARCH.learn(&m->plain.base, clause);
}

static status open_search(cube_search *base, arguments *input, canon *symmetry) {
    law_search *m = (law_search *)base;
    arguments *given_laws = parts_in(input, "laws");
    m->ties_suffice = flag_in(input, "only_relabellings");
    m->has_plain = flag_in(input, "has_others");
    status result = input->faulty ? BAD_INPUT : laws_load(&m->laws, given_laws, &m->memory);
    if (result != OK || (result = MODEL_SEARCH.open(&m->plain.base, input, NULL)) != OK)
        return result;
    const signature *s = &m->laws.domains.signature;
    if (s->cells != m->plain.base.cells || (symmetry && symmetry->cells != s->cells))
        return BAD_INPUT;
    *base = m->plain.base;
    base->done = true;
    m->symmetry = symmetry;
    m->now.seen = s->fixed;
    m->choices = POOL_NEW(&m->memory, law_mark, s->entry_count);
    m->clause = m->plain.clause;
    ties_init(&m->ties, s, &m->memory);
    return m->memory.failed ? NO_MEMORY : OK;
}

static void free_search(cube_search *base) {
    law_search *m = (law_search *)base;
    MODEL_SEARCH.free(&m->plain.base);
    pool_free(&m->memory);
}

const cube_search_kind LAW_SEARCH = {sizeof(law_search), open_search, free_search, seek, next,
                                     frontier,           test,        learn};
