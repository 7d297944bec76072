/* Disjoint sets, each led by its least element. */
#ifndef SATENUM_UNION_FIND_H
#define SATENUM_UNION_FIND_H

#include "common.h"

static inline void make_singletons(int32_t *leader, int count) {
    for (int i = 0; i < count; i++)
        leader[i] = i;
}

static inline int32_t leader_of(int32_t *leader, int32_t element) {
    while (leader[element] != element)
        element = leader[element] = leader[leader[element]];
    return element;
}

/* Returns whether the two were apart. */
static inline bool join_sets(int32_t *leader, int32_t a, int32_t b) {
    a = leader_of(leader, a);
    b = leader_of(leader, b);
    leader[a < b ? b : a] = a < b ? a : b;
    return a != b;
}

#endif
