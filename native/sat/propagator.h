/* Steers a SAT solver through all models, by the IPASIR-UP callbacks. Cell i is variable i + 1.
 *
 * It decides the cells in a fixed order, true first, so that a complete prefix appears early and
 * can be tested. It answers with three kinds of clause: lex-leader clauses from the canonicity
 * test, those of the lazy constraints, and one that blocks each model it collects. */
#ifndef SATENUM_PROPAGATOR_H
#define SATENUM_PROPAGATOR_H

#include "canon/canon.h"
#include "lazy/lazy.h"

typedef struct {
    int cells, variables; /* The lazy constraints may read gates as well. */
    const int32_t *order; /* in which the cells are decided */
    canon *symmetry;      /* or NULL */
    lazy_set lazy;

    /* The solver's assignment, as far as it has told us. */
    uint8_t *value, *fixed;               /* by variable, from 0 */
    uint8_t *truth;                       /* the same by literal */
    int32_t *trail, *trail_level, *place; /* `place` is the inverse of `order` */
    int trail_size, level;
    int prefix;        /* this many cells of `order` are set */
    int tested_prefix; /* the canonicity test has passed this much of it */
    bool changed;

    /* Levels 1 to own_levels were opened by making choices[level - 1] true. */
    int32_t *choices, offered;
    int own_levels;

    int32_t *clause, *own_clause; /* The first may be that of the lazy constraints. */
    int clause_length;            /* -1 while none is waiting */

    uint8_t *model, *model_truth;
    uint8_t *out; /* It has room for `capacity` models, and holds `found` */
    size_t capacity, found;
    /* No model still to come is greater than this prefix, read in `order`. It has 2 where a one was
     * chosen, and the other cells follow from the choices before them. */
    uint8_t *frontier;
    int frontier_length, decisions;

    /* For a proof, models are blocked on all cells, and each other clause is logged: the number of
     * its lazy constraint (or -1 for symmetry), the length of its witness and its own, and both. */
    bool logging;
    int_list log;

    status result; /* once this is not OK, the propagator only waits for the solver to return */
    watch *timer;
    pool memory;
} propagator;

/* Arguments: the `order` of the cells' variables, which with `symmetry` must follow its word; the
 * number of `variables`; and the `lazy` constraints. It must be freed whatever the result. */
status propagator_init(propagator *, arguments *, canon *symmetry);
void propagator_free(propagator *);

void propagator_assign(propagator *, int literal, bool fixed);
void propagator_new_level(propagator *);
void propagator_backtrack(propagator *, int level);
int propagator_decide(propagator *);

/* Whether `clause` holds one for the solver. The caller takes it by resetting `clause_length`. */
bool propagator_has_clause(propagator *);

/* Judges `model`. True pauses the solver without collecting it, so it will be found again. */
bool propagator_check_model(propagator *);

#endif
