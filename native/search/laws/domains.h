/* The values that each entry of a partial structure may still take.
 *
 * A line is the entries of a table that differ in one argument alone, such as a row. It knows where
 * each value stands in it, so a term can be solved for its one unknown argument.
 *
 * Invariant: an entry has a value exactly when its domain has one element. */
#ifndef SATENUM_DOMAINS_H
#define SATENUM_DOMAINS_H

#include "signature.h"

typedef struct {
    word open;     /* the places along it that have no value yet */
    word *holders; /* for each value, the places that have it */
    int32_t first_slot, stride;
    uint8_t length, position; /* of the argument that varies */
    bool distinct;            /* A law says that no value occurs twice ... */
    word needed;              /* ... and with as many places as values, that all of these occur. */
    bool changed;
} line;

/* The lines through an entry, one for each argument, and the entry's places along them. */
typedef struct {
    line *line[MAX_ARITY];
    uint8_t place[MAX_ARITY], arity;
    bool has_needs;
} crossing;

typedef struct {
    int32_t slot;
    word domain;
} domain_change;

typedef struct {
    signature signature;
    /* These are by slot. A slot with one UNKNOWN argument stands for the line along that one. */
    int8_t *value;
    word *domain;
    int32_t *entry_at; /* or -1 */
    line **line_at;    /* or NULL */
    /* These are by entry. */
    crossing *crossings;
    int32_t *when; /* the size of the trail just before it got its value */

    domain_change *trail;
    int32_t *assigned; /* the entries with values, in the order in which they got them */
    int trail_size, assigned_count;
    line **changed_lines;
    int changed_count;
    bool empty; /* whether some entry has no value to take at all */
} domains;

/* `distinct` has a table and the position of an argument for each law of cancellation. */
status domains_init(domains *, int_array distinct, pool *);

/* Replaces a domain by a smaller one that is not empty. */
void shrink_domain(domains *, int32_t slot, word domain);

/* Keeps only these values for an entry. False means that none is left. */
static inline bool restrict_entry(domains *d, int32_t slot, word values) {
    word domain = d->domain[slot];
    if (domain & ~values && domain & values)
        shrink_domain(d, slot, domain & values);
    return domain & values;
}

void undo_domains(domains *, int trail_size);

/* Takes an entry's value from the others in its distinct lines. False means a conflict. */
bool keep_distinct(domains *, int entry_index);

/* Places each needed value that has one place left in a line that has changed. */
bool place_needed_values(domains *);

#endif
