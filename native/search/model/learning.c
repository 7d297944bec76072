#include "search/model/learning.h"

#include <stdlib.h>
#include <string.h>

enum { UNMARKED, IN_CLAUSE, REDUNDANT, NEEDED };
enum { ROUND = 1000, SHORT_CLAUSE = 12, MOST_DEPTH = 4 };

static int life_of(int length) { return length <= SHORT_CLAUSE ? 8 : 2; }

static inline void add_cause(learning *w, const store *s, literal cause) {
    if (s->when[cause >> 1] >= w->root)
        list_push(&w->causes, cause);
}

/* Learnt clauses are long, so their literals are gathered without a branch. */
static inline void add_causes_in_clause(learning *w, const store *s, const literal *clause,
                                        literal implied) {
    int_list *causes = &w->causes;
    if (!list_reserve(causes, (size_t)clause[-1]))
        return;
    const int32_t *when = s->when, root = w->root;
    literal *to = causes->at + causes->size;
    for (const literal *end = clause + clause[-1]; clause < end; clause++) {
        literal l = *clause;
        *to = l ^ 1;
        to += (l != implied) & (when[l >> 1] >= root);
    }
    causes->size = (size_t)(to - causes->at);
}

/* Each earlier place of the two words ties, for which one literal there is enough. */
static void explain_order(learning *w, const store *s, literal l, reason why) {
    const int32_t *pairs = s->pairs.at;
    for (int at = s->orders[BY_ORDER - why.first].start; at < why.second; at += 2) {
        literal a = pairs[at] ^ 1, b = pairs[at + 1];
        bool first = s->value[a] == 1 && (s->value[b] != 1 || s->when[a >> 1] < s->when[b >> 1]);
        add_cause(w, s, first ? a : b);
    }
    literal other = l == pairs[why.second] ? pairs[why.second + 1] : pairs[why.second] ^ 1;
    if (other != (l ^ 1))
        add_cause(w, s, other);
}

/* Adds to `causes` the literals that implied l, all of which are on the trail before `limit`. */
static inline void explain(learning *w, store *s, literal l, reason why, int limit) {
    if (why.first >= 0) {
        add_cause(w, s, why.first);
        add_cause(w, s, why.second);
    } else if (why.first == BY_CLAUSE) {
        const int32_t *clause = s->clauses.at + why.second + 1;
        add_causes_in_clause(w, s, clause, l);
    } else if (why.first == BY_BOUND) {
        const upper_bound *bound = &s->bounds[why.second];
        const int32_t *term = s->terms.at + bound->first, *end = term + 2 * bound->length;
        for (; term < end; term += 2)
            if (s->value[*term] == 1 && s->when[*term >> 1] < limit)
                add_cause(w, s, *term);
    } else if (why.first == BY_RANGE) {
        explain_range(s, why, limit, w->root, &w->causes);
    } else if (why.first == BY_SIDES) {
        for (int i = 0; i < 3; i++)
            add_cause(w, s, s->numbers.causes[why.second][i]);
    } else {
        explain_order(w, s, l, why);
    }
}

static void note_use(store *s, reason why) {
    int32_t *length = why.first == BY_CLAUSE ? s->clauses.at + why.second : NULL;
    if (length && length[-1] != INT32_MAX)
        length[-1] = life_of(*length);
}

void read_conflict(learning *w, store *s) {
    w->causes.size = w->clause.size = 0;
    explain(w, s, s->refuted, s->conflict, s->trail_size);
    note_use(s, s->conflict);
    list_push(&w->clause, s->refuted);
    for (size_t i = 0; i < w->causes.size; i++)
        list_push(&w->clause, w->causes.at[i] ^ 1);
    s->failed |= w->clause.failed || w->causes.failed;
}

static inline void mark(learning *w, int variable, uint8_t how) {
    w->mark[variable] = how;
    list_push(&w->marked, variable);
}

/* Whether the other literals of the clause imply this true one. */
static bool follows(learning *w, store *s, literal l, int depth) {
    int variable = l >> 1;
    if (depth && w->mark[variable])
        return w->mark[variable] != NEEDED;
    if (s->why[variable].first == NO_REASON || depth > MOST_DEPTH)
        return false;
    size_t start = w->causes.size, i = start;
    explain(w, s, l, s->why[variable], s->when[variable]);
    size_t end = w->causes.size;
    s->work += 10 + 2 * (int64_t)(end - start);
    while (i < end && follows(w, s, w->causes.at[i], depth + 1))
        i++;
    w->causes.size = start;
    if (depth)
        mark(w, variable, i == end ? REDUNDANT : NEEDED);
    return i == end;
}

void analyse(learning *w, store *s, int trail_size) {
    w->causes.size = w->marked.size = 0;
    for (size_t i = 0; i < w->clause.size; i++)
        add_cause(w, s, w->clause.at[i] ^ 1);
    w->clause.size = 1;
    for (int recent = 0, at = s->trail_size; !(s->failed |= w->causes.failed);) {
        for (size_t i = 0; i < w->causes.size; i++) {
            literal cause = w->causes.at[i];
            if (w->mark[cause >> 1])
                continue;
            mark(w, cause >> 1, IN_CLAUSE);
            if (s->when[cause >> 1] < trail_size)
                list_push(&w->clause, cause ^ 1);
            else
                recent++;
        }
        s->work += 10 + 2 * (int64_t)w->causes.size;
        while (!w->mark[s->trail[--at] >> 1])
            continue;
        literal l = s->trail[at];
        w->clause.at[0] = l ^ 1;
        w->causes.size = 0;
        if (!--recent)
            break;
        explain(w, s, l, s->why[l >> 1], at);
        note_use(s, s->why[l >> 1]);
    }
    list_push(&w->clause, s->never); /* so that there is a second literal to watch */
    literal *clause = w->clause.at;
    size_t kept = 1;
    for (size_t i = 1; i < w->clause.size; i++) {
        literal l = clause[i];
        if (l == s->never ? kept > 1 : follows(w, s, l ^ 1, 0))
            continue;
        bool later = kept > 1 && s->when[l >> 1] > s->when[clause[1] >> 1];
        clause[kept++] = later ? clause[1] : l;
        clause[1] = later ? l : clause[1];
    }
    w->clause.size = kept;
    for (size_t i = 0; i < w->marked.size; i++)
        w->mark[w->marked.at[i]] = UNMARKED;
    s->failed |= w->clause.failed || w->causes.failed || w->marked.failed;
}

/* Drops the clauses whose life is over, unless they are the reason for a literal. */
static void end_round(store *s) {
    size_t size = s->clauses.size;
    s->clauses.size = 0;
    for (literal l = 0; l < 2 * (s->variables + 1); l++)
        s->watches[l].size = 0;
    for (size_t start = 2; start < size;) {
        const int32_t *clause = s->clauses.at + start + 1;
        int life = clause[-2] - (clause[-2] < INT32_MAX), length = clause[-1];
        reason *why = NULL;
        for (int i = 0; i < 2; i++) {
            reason *own = &s->why[clause[i] >> 1];
            if (s->value[clause[i]] == 1 && own->first == BY_CLAUSE && (size_t)own->second == start)
                why = own;
        }
        if (why || life > 0) {
            int32_t *moved = memmove(s->clauses.at + s->clauses.size + 3, clause,
                                     (size_t)length * sizeof *clause);
            int32_t place = store_watch(s, moved, length, life);
            if (why)
                why->second = place;
        }
        start += (size_t)length + 3;
    }
    s->work += (int64_t)size;
}

void assert_learnt(learning *w, store *s) {
    if (++w->conflicts >= ROUND + (int)(s->clauses.size >> 10)) {
        w->conflicts = 0;
        end_round(s);
    }
    int length = (int)w->clause.size;
    int32_t place = store_watch(s, w->clause.at, length, life_of(length));
    assign_for(s, w->clause.at[0], (reason){BY_CLAUSE, place});
}

void imply_again(store *s, int old_trail_size, literal except) {
    for (int at = s->trail_size; at < old_trail_size; at++) {
        literal l = s->trail[at];
        reason why = s->why[l >> 1];
        if (why.first != BY_CLAUSE || l >> 1 == except >> 1)
            continue;
        const int32_t *clause = s->clauses.at + why.second + 1;
        int i = 0;
        while (i < clause[-1] && (clause[i] == l || !s->value[clause[i]]))
            i++;
        if (i == clause[-1])
            assign_for(s, l, why);
    }
}

void learning_free(learning *w) {
    free(w->clause.at);
    free(w->causes.at);
    free(w->marked.at);
}
