/* A set of ways to relabel up to 64 points: each class of targets takes its class of sources in any
 * order. A class of one point is kept as a fixed pair. */
#ifndef SATENUM_LABELLING_H
#define SATENUM_LABELLING_H

#include "digraph.h"

typedef struct {
    word targets, sources;
} point_class;

typedef struct {
    word fixed, fixed_sources;
    word fresh; /* the targets that have been fixed since their owner last looked */
    int class_count;
    uint8_t source[64], target[64];
    point_class classes[32];
} labelling;

static inline void copy_labelling(labelling *to, const labelling *from) {
    memcpy(to, from, offsetof(labelling, classes));
    for (int c = 0; c < from->class_count; c++)
        to->classes[c] = from->classes[c];
}

static inline void add_class(labelling *l, word targets, word sources) {
    if (targets & (targets - 1)) {
        l->classes[l->class_count++] = (point_class){targets, sources};
        return;
    }
    int target = lowest_bit(targets), source = lowest_bit(sources);
    l->source[target] = (uint8_t)source;
    l->target[source] = (uint8_t)target;
    l->fixed |= targets;
    l->fresh |= targets;
    l->fixed_sources |= sources;
}

/* Where the fixed ones among these sources go. */
static inline word fixed_image(const labelling *l, word sources) {
    word image = 0;
    FOR_EACH(source, sources & l->fixed_sources)
    image |= bit(l->target[source]);
    return image;
}

/* The largest set, in the lexicographic order, to which these sources can go. */
static inline word best_image(const labelling *l, word sources) {
    word image = fixed_image(l, sources);
    for (int c = 0; sources & ~l->fixed_sources && c < l->class_count; c++) {
        word left = l->classes[c].targets;
        for (word each = l->classes[c].sources & sources; each; each &= each - 1)
            left &= left - 1;
        image |= l->classes[c].targets ^ left;
    }
    return image;
}

/* Keeps the ways that take these sources to these targets, and returns whether there are any. */
static inline bool split_classes(labelling *l, word targets, word sources) {
    if (fixed_image(l, sources) != (targets & l->fixed))
        return false;
    if (!((targets & ~l->fixed) | (sources & ~l->fixed_sources)))
        return true;
    for (int c = l->class_count - 1; c >= 0; c--) {
        point_class old = l->classes[c];
        word inside = old.targets & targets, from = old.sources & sources;
        if (popcount(inside) != popcount(from))
            return false;
        if (inside && inside != old.targets) {
            l->classes[c] = l->classes[--l->class_count];
            add_class(l, inside, from);
            add_class(l, old.targets ^ inside, old.sources ^ from);
        }
    }
    return true;
}

/* The sources that a target may take. */
static inline word sources_of(const labelling *l, int target) {
    if (l->fixed & bit(target))
        return bit(l->source[target]);
    int c = 0;
    while (!(l->classes[c].targets & bit(target)))
        c++;
    return l->classes[c].sources;
}

/* Picks one of the ways, which `source` then gives in full. */
static inline void pick_any(labelling *l) {
    for (int c = 0; c < l->class_count; c++) {
        word sources = l->classes[c].sources;
        FOR_EACH(target, l->classes[c].targets) {
            l->source[target] = (uint8_t)lowest_bit(sources);
            sources &= sources - 1;
        }
    }
}

#endif
