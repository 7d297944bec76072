/* Counts the paths through a layered graph of states, which is never built in full.
 *
 * A `machine` says which states follow a state. Each layer is a table from a state to the number of
 * paths that lead to it, so equal states merge. The count is the sum over the last layer. */
#ifndef SATENUM_LAYERS_H
#define SATENUM_LAYERS_H

#include "count/state_table.h"

enum { SINK_SIZE = 32 };

/* Takes the states that follow one. They wait here while their slots are fetched from memory. */
typedef struct sink {
    int words, waiting;
    word *keys;
    word labels[SINK_SIZE];
    const word *counts[SINK_SIZE], *count; /* of the state that each has come from */
    void (*drain)(struct sink *);
    status outcome;
} sink;

/* The `label` tells a sample which step it has taken. */
static inline void emit(sink *to, const word *key, word label) {
    set_copy(to->keys + to->waiting * WORDS(to), key, WORDS(to));
    to->labels[to->waiting] = label;
    to->counts[to->waiting++] = to->count;
    if (to->waiting == SINK_SIZE)
        to->drain(to);
}

/* The first word of a key is never 0. */
typedef struct machine {
    int steps;
    const word *start;
    int words;       /* of the keys that the present step makes, or at first of the `start` */
    int growth_bits; /* A state has at most two to this power of successors. */
    void (*expand)(struct machine *, const word *key, sink *);

    /* These may be NULL. */
    /* Prepares a step from so many states, and gives the words of the keys that it reads. */
    status (*open_step)(struct machine *, int step, size_t states, int *words_before);
    void (*relabel)(struct machine *, word *key); /* to another with as many paths to the end */
    unsigned (*shard_of)(const struct machine *, const word *key);
} machine;

/* Reads the `memory` limit in MiB and the `task`, and then does one of the following.
 *
 * LAYERS_ADVANCE goes on from some `shards`, or with none from the start, for as long as a layer
 * has fewer states than `small`. If `merge` is set, shards may have states in common. A shard has
 * the number of steps left, the words of a key and of a count, and then each key with its count.
 * Words are in 32-bit pieces, lowest first. The result says where each shard starts, and then has
 * those.
 *
 * LAYERS_ESTIMATE keeps only a random `beam` of states in each layer, and scales up what is left.
 * The result is 1,024 times the binary logarithm of the estimate, or nothing if no path is left.
 *
 * LAYERS_SAMPLE draws so many uniform `paths` from the `seed`. The result has a 0, and then the
 * label of each step of each, in two pieces. It is empty if there is no path. */
status VARIANT(run_machine)(machine *, arguments *input, int_list *out, watch *timer);

#endif
