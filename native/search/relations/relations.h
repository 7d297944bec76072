/* What the searches for relations share: their options, and the facts about one relation. */
#ifndef SATENUM_RELATIONS_H
#define SATENUM_RELATIONS_H

#include "digraph.h"
#include "search/search.h"
#include "variant.h"

typedef enum {
    PLAIN,
    STATISTICS, /* tally each object by its group order, its height and the kinds below */
    CLOSURES,   /* of connected posets only: see closures.h */
} relation_task;

enum { KIND_CONNECTED = 1, KIND_NO_OTHER_ENDOMORPHISM = 2 };

/* The first argument of each search, in this order. The flags are 0 or 1. */
typedef struct {
    int32_t n, transitive, acyclic, symmetric, reflexive, loopless;
    int32_t meets; /* an order, with arcs downwards, in which any two vertices have a meet */
    int32_t top;   /* ... and one vertex is above all others */
    int32_t canonical, connected, rigid;
    int32_t height; /* or -1 for any */
    int32_t task;
} relation_options;

static inline bool read_options(relation_options *options, arguments input, int most_vertices) {
    if (input.count < 1 || input.array[0].size * sizeof(int32_t) != sizeof *options ||
        !all_within(input.array[0], -1, INT32_MAX))
        return false;
    memcpy(options, input.array[0].at, sizeof *options);
    return options->n >= 0 && options->n <= most_vertices;
}

#define is_connected VARIANT(is_connected)
#define height_of VARIANT(height_of)
#define other_endomorphism VARIANT(other_endomorphism)
#define tally_relation VARIANT(tally_relation)

/* With the arcs' directions ignored. */
bool is_connected(const digraph *);

/* The arcs of a longest path. The relation must be acyclic. */
int height_of(const digraph *);

/* Whether a map other than the identity takes arcs to arcs. Void if the watch stops it. */
bool other_endomorphism(const digraph *, watch *);

/* The task STATISTICS for one relation. False means that the step was halted. */
bool tally_relation(search *, const digraph *, bool acyclic, uint64_t aut_order, watch *);

#endif
