/* Laws, and what follows from them for a partial structure. No law is ever unrolled.
 *
 * When an entry gets its value, each place at which its table occurs in a law sets off a trigger.
 * The trigger runs through the instances of the law in which that place is this entry, and draws
 * what consequences it can from each. satenum/model/laws/propagation.py makes the triggers.
 *
 * Every variable, element and term has a register, which holds its value in the current instance.
 *
 * Invariant: the first `propagated` of the assigned entries have run all their triggers. */
#ifndef SATENUM_LAWS_H
#define SATENUM_LAWS_H

#include "search/laws/domains.h"

typedef struct {
    int32_t value, slot;
    int32_t size; /* of its set */
} law_register;

typedef struct {
    int32_t result, base, arity; /* `result` and the arguments are registers */
    struct {
        int32_t from, stride;
    } argument[MAX_ARITY];
} term;

/* A run of numbers in `lists`. */
typedef struct {
    int32_t first, count;
} span;

/* The remaining types are laid out as their arguments are. */
typedef struct {
    int32_t kind;
    int32_t negated;
    int32_t left,
        right;      /* registers if FORMULA_EQUAL, and otherwise the bounds on the true cases */
    span parts;     /* the cases, or if FORMULA_COUNTED the one formula ... */
    span variables; /* ... whose cases are the values of these ... */
    span terms;     /* ... with the terms that depend on them */
} formula;

/* A step gives a register each value that it allows, looks up its terms, and goes on to the next.
 * STEP_EACH allows any value;
 * STEP_HOLDERS those with which the term `other` has the value that is in its register;
 * STEP_SAME its own, if the register `other` has that too;
 * STEP_LOOK_UP its own, if its term has that value;
 * STEP_UNLESS its own, unless the formula `other` is true already. */
typedef struct {
    int32_t kind;
    int32_t target, other;
    span terms;
    int32_t law; /* in a trigger's last step the formula that must hold, and otherwise -1 */
} step;

typedef struct {
    int32_t table, first_step;
    int32_t deferred; /* If so, it binds nothing, and runs once after all other triggers. */
    int32_t value_to, argument_to[MAX_ARITY];
} trigger;

typedef struct {
    domains domains;
    law_register *registers;
    term *terms;         /* by register */
    const term **listed; /* the same by the places in `lists` */
    const int32_t *lists;
    const formula *formulas;
    const step *steps;
    const trigger *triggers;
    int32_t *first_trigger; /* by table */

    bool has_distinct;
    int propagated;
    int32_t *due; /* the first steps of the deferred triggers that are to run */
    int due_count;
    bool *is_due; /* by step */
    watch *timer;
    bool halted;
} laws;

/* Arguments: those of a signature; the `distinct` lines, which are the laws of cancellation; the
 * `registers`, each as its size, its value, its table (or -1) and MAX_ARITY registers; the `lists`,
 * `formulas` and `steps`; the `triggers`, sorted by table; and the first steps of the triggers that
 * go through `whole` laws. */
status laws_load(laws *, arguments *, pool *);

/* Draws all consequences. False means a conflict, or else `halted`, after which it can go on. */
bool propagate_laws(laws *, watch *);

/* Goes back to a state in which all was propagated. */
void undo_laws(laws *, int trail_size);

#endif
