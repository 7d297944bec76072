/* A model's own constraints, the values of its variables, and what follows from them.
 *
 * Short clauses are looked at whenever one of their literals fails, and long
 * ones through two watched literals. A sum keeps its slack, and a lexicographic constraint the
 * first place at which its two words are not known to tie.
 *
 * Invariant: the literals on the trail before `propagated` have had all their effects. */
#ifndef SATENUM_STORE_H
#define SATENUM_STORE_H

#include "common.h"
#include "literal.h"
#include "search/model/numbers.h"

/* The true literals among `terms` may weigh at most so much that `slack` stays 0 or more. */
typedef struct {
    int64_t slack, heaviest;
    int32_t first, length; /* in `terms`, which has a literal and a weight for each */
} upper_bound;

typedef struct {
    int32_t start, at, end; /* in `pairs`, which has a literal of the larger word and the smaller */
} lex_order;

/* What a literal sets off when it becomes true. Each is a run of entries in `reactions`. */
enum {
    BOUNDS,  /* a bound that it counts against, and its weight there */
    IMPLIED, /* a literal that must hold too */
    EITHER,  /* two literals, one of which must hold */
    ORDERS,  /* a lexicographic constraint, and the place at which it occurs there */
    RANGES,  /* a range whose run loses its lightest member, if this next lighter one is false */
    SIDES,   /* a side, and the value that it now has */
    REACTION_KINDS
};

/* Why a literal is true: two true literals that imply it, or one of these kinds with an index. For
 * a lexicographic constraint the kind is BY_ORDER less its number, and the index is a place. */
typedef struct {
    int32_t first, second;
} reason;

enum { NO_REASON = -1, BY_CLAUSE = -2, BY_BOUND = -3, BY_RANGE = -4, BY_SIDES = -5, BY_ORDER = -6 };

typedef struct {
    int32_t trail, orders;
} store_mark;

typedef struct {
    int variables;
    bool empty;      /* whether the constraints contradict each other before any choice */
    uint8_t *value;  /* by literal: 0, 1 or UNSET */
    int32_t *when;   /* by variable: its place on the trail */
    reason *why;     /* by variable */
    reason conflict; /* After a conflict, this implies a literal that is false ... */
    literal refuted; /* ... namely this one. */
    literal never;   /* the one that is always false */
    literal *trail;
    int trail_size, propagated;
    int64_t work; /* roughly in nanoseconds, since the start */

    int32_t *first_reaction, *reactions;
    int_list clauses;  /* the long ones, each known by its place here: see `store_watch` */
    int_list *watches; /* by literal: clauses, each with a literal that may satisfy it */
    upper_bound *bounds;
    int bound_count;
    int_list terms, pairs;
    lex_order *orders;
    int32_t *order_undo; /* a constraint and its earlier place, for each time that one moved */
    int order_undo_size;
    number_constraints numbers;
    bool failed; /* for want of memory */
    pool memory;
} store;

/* Arguments, all with DIMACS literals: the number of `variables`, and the `false` one; blocks of
 * `clauses`, each as its rows, width and literals; blocks of `gates`, each as its rows, width,
 * whether it is running, its results and its inputs; `sums` in 64 bits, each as its length, bounds,
 * literals and weights; and lexicographic `orders`, each as its length, the larger word and the
 * smaller. For whole numbers there may be `ranges` in 64 bits, each as its number of runs, its
 * bound, and each run's length, literals and weights; and `distinct` groups, each as its number of
 * pairs of sides, and each side's least value, length and literals. */
status store_load(store *, arguments *);
void store_free(store *);

/* Adds a clause for good. The trail must hold only what follows from the constraints. */
void store_add_clause(store *, literal *clause, int length);

/* Keeps a clause of two or more literals, and watches the first two. Returns the place of its
 * length. Its literals come after that. Before it are the literal at which the search for one to
 * watch last ended, and how long it is to live: see learning.h. */
int32_t store_watch(store *, const literal *clause, int length, int life);

static inline void assign_for(store *s, literal l, reason why) {
    assert(s->value[l] == UNSET && s->trail_size < s->variables);
    s->why[l >> 1] = why;
    s->value[l] = 1;
    s->value[l ^ 1] = 0;
    s->when[l >> 1] = s->trail_size;
    s->trail[s->trail_size++] = l;
}

static inline void assign(store *s, literal l) { assign_for(s, l, (reason){NO_REASON, 0}); }

/* Makes a literal true, or returns false if it is false. */
static inline bool imply(store *s, literal l, reason why) {
    if (s->value[l] == UNSET)
        assign_for(s, l, why);
    if (s->value[l])
        return true;
    s->conflict = why;
    s->refuted = l;
    return false;
}

static inline bool require(store *s, literal l) { return imply(s, l, (reason){NO_REASON, 0}); }

/* Draws all consequences of the trail, or returns false at a conflict. */
bool propagate(store *);

/* A mark may be taken only when all is propagated. */
static inline store_mark mark_of(const store *s) {
    return (store_mark){s->trail_size, s->order_undo_size};
}

void undo_to(store *, store_mark);

/* For loading: draws the first consequences of a bound, or of a lexicographic constraint. */
bool enforce_bound(store *, const upper_bound *);
bool advance_order(store *, int order);

/* These are in numbers.c. The causes of a range's effect lie on the trail from `root` to `limit`.
 */
bool enforce_range(store *, int range);
bool fix_side(store *, int side, int32_t number, literal);
void explain_range(const store *, reason, int limit, int root, int_list *causes);

#endif
