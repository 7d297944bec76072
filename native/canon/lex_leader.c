/* From a witness to a clause, trusting nothing else that the canonicity test did.
 *
 * A canonical x is at least its image y. If every place before p has x = 0 or y = 1, then x is
 * not ahead on reaching p, so p cannot have both x = 0 and y = 1. The clause denies exactly that
 * situation, and so holds for every canonical vector, whichever vector suggested it. */
#include <stdlib.h>

#include "canon/canon.h"

int lex_leader_clause(const canon *c, const uint8_t *cells, int32_t *clause) {
    int length = 0;
    for (int i = 0; i < c->cells; i++) {
        int literal = c->word ? c->word[i] : i + 1, cell = abs(literal) - 1,
            source = c->witness[cell];
        if (source == cell)
            continue;
        bool own_zero = cells[cell] == (literal < 0), image_one = cells[source] == (literal > 0);
        if (own_zero)
            clause[length++] = literal;
        if (image_one)
            clause[length++] = literal < 0 ? source + 1 : -(source + 1);
        if (own_zero == image_one)
            return own_zero ? length : -1;
    }
    return -1;
}
