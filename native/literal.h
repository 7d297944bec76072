/* Literals as the native code numbers them. */
#ifndef SATENUM_LITERAL_H
#define SATENUM_LITERAL_H

#include <stdint.h>

/* Twice a variable, plus 1 for its negation. */
typedef int32_t literal;

static inline literal literal_of(int32_t dimacs) {
    return dimacs > 0 ? 2 * dimacs : 1 - 2 * dimacs;
}

static inline int32_t dimacs_of(literal l) { return l & 1 ? -(l >> 1) : l >> 1; }

/* Of a test that the watch may stop. */
typedef enum { FAILS, HOLDS, INTERRUPTED } outcome;

#endif
