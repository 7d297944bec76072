/* Whatever a model states, evaluated for up to 64 partial objects at once, one in each bit.
 *
 * For each literal it keeps the objects in which that may still be true. So it rejects only what no
 * completion can save, and it is exact on whole objects. */
#ifndef SATENUM_CIRCUIT_H
#define SATENUM_CIRCUIT_H

#include "bits.h"
#include "lazy/lazy.h"
#include "variant.h"

typedef struct {
    word *may; /* by literal. The caller sets those of the inputs, which are the first variables. */
    int variables;
    literal never; /* It follows the inputs. */
    int32_t *gates;
    size_t size; /* of `gates`, which is also roughly the cost of an evaluation */
    lazy_set lazy;
    uint8_t *truth;
} circuit;

#define circuit_open VARIANT(circuit_open)
#define circuit_allows VARIANT(circuit_allows)
#define circuit_passes_lazily VARIANT(circuit_passes_lazily)

/* The argument `circuit` has the number of `variables`, `lazy` constraints, and blocks of `gates`.
 * A block is its rows, its width and whether it has weights, and then each gate: its result and its
 * inputs, and perhaps their weights and the least sum at which it is true. Without weights it is an
 * AND. A gate whose result is the false variable is a constraint. The caller must free `lazy`. */
status circuit_open(circuit *, arguments *, int inputs, pool *);

static inline void circuit_set(circuit *c, int input, word may_be_true, word may_be_false) {
    c->may[2 * input + 2] = may_be_true;
    c->may[2 * input + 3] = may_be_false;
}

/* Those of the objects that break none of the gates. */
word circuit_allows(circuit *, word objects);

/* The lazy constraints, on one of the objects that were just allowed. */
outcome circuit_passes_lazily(circuit *, int object, bool whole, watch *);

#endif
