/* The sets and tables of a finite structure, and the order in which its entries are compared.
 *
 * A relation is a table into one further set, whose two fixed elements are 0 for true and 1 for
 * false. So the canonical structure is always the one with the least entries.
 *
 * A table has a slot for each entry, and for each tuple in which some arguments are UNKNOWN. A term
 * with unknown parts can therefore be looked up like any other, and comes out as UNKNOWN. */
#ifndef SATENUM_SIGNATURE_H
#define SATENUM_SIGNATURE_H

#include "digraph.h"

enum { UNKNOWN = -1 };

/* The elements of all sets are numbered in one run, as points. */
typedef struct {
    int first, size;
    word points; /* empty for the truth values, whose points may lie beyond a word */
} element_set;

typedef struct {
    int arity, width; /* An entry has `width` cells: one for each value, or one in a relation. */
    element_set result, argument[MAX_ARITY];
    int32_t base, stride[MAX_ARITY]; /* A slot is the base plus each argument times its stride. */
} table;

typedef struct {
    int32_t slot, cell; /* The cells of an entry follow each other. */
    const table *table;
    word points;              /* its arguments as a set ... */
    uint8_t point[MAX_ARITY]; /* ... and in order */
} entry;

typedef struct {
    int points, table_count, entry_count, slots, cells;
    word all, fixed; /* sets of points */
    table *tables;
    entry *entries;
    int32_t *entry_of_cell;
} signature;

/* Arguments: the `sizes` of the sets; the `fixed` points; the `tables`, each as its arity, the set
 * of its values (-1 in a relation) and MAX_ARITY sets for its arguments; and the `entries` in
 * order, each as its table and MAX_ARITY arguments. */
status signature_load(signature *, arguments *, pool *);

/* A relabelling that is chosen bit by bit. The image has at a target what the source had. */
typedef struct {
    word free_targets, free_sources;
    struct {
        int8_t source, label; /* within the point's set: what goes to it, and where it goes */
    } of[MAX_ELEMENTS + 2];
} partial_relabelling;

/* Only the fixed points are placed. */
void start_relabelling(const signature *, partial_relabelling *);

static inline void relabel(partial_relabelling *l, int first, int target, int source) {
    l->of[target].source = (int8_t)(source - first);
    l->of[source].label = (int8_t)(target - first);
    l->free_targets &= ~bit(target);
    l->free_sources &= ~bit(source);
}

/* The slot that an entry of the image comes from. Its arguments must have sources. */
static inline int32_t source_slot(const partial_relabelling *l, const entry *e) {
    const table *t = e->table;
    int32_t slot = t->base + l->of[e->point[0]].source * t->stride[0] +
                   l->of[e->point[1]].source * t->stride[1];
    for (int i = 2; i < t->arity; i++)
        slot += l->of[e->point[i]].source * t->stride[i];
    return slot;
}

/* The label of a value. One that has none takes the least free one, since no other can do better.
 */
static inline int label_of(partial_relabelling *l, const element_set *set, int value) {
    int point = set->first + value;
    if (l->of[point].label == UNKNOWN)
        relabel(l, set->first, lowest_bit(l->free_targets & set->points), point);
    return l->of[point].label;
}

/* The set of the first argument that has no source, which becomes *target. There must be one. */
static inline const element_set *open_argument(const partial_relabelling *l, const entry *e,
                                               int *target) {
    int i = 0;
    while (!(l->free_targets & bit(e->point[i])))
        i++;
    *target = e->point[i];
    return &e->table->argument[i];
}

#endif
