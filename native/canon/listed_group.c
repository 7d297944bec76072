/* The canonicity test of a small group, given element by element.
 *
 * Arguments: the `order` of the group, and its `elements` as permutations of so many `cells`.
 * Two elements may move the cells alike; both count in the stabiliser. */
#include "canon/canon.h"
#include "variant.h"

typedef struct {
    const int32_t *permutations;
    int elements;
    uint32_t fixing;
} listed_group;

static verdict test(canon *c, const uint8_t *cells, watch *timer) {
    const listed_group *group = c->state;
    int64_t work = 0;
    for (int g = 0; g < group->elements; g++) {
        const int32_t *source = group->permutations + (size_t)g * (size_t)c->cells;
        int i = 0;
        for (; i < c->cells; i++) {
            bool own_zero = cells[i] == 0, image_one = cells[source[i]] == 1;
            if (own_zero && image_one) {
                c->witness = source;
                return BEATEN;
            }
            if (!own_zero && !image_one && source[i] != i)
                break;
        }
        work += i + 4;
    }
    return must_stop(timer, work) ? UNDECIDED : CANONICAL;
}

static int stage(const canon *c, int prefix) {
    (void)c;
    return prefix;
}

static status stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    listed_group *group = c->state;
    uint32_t order = 0;
    for (int g = 0; g < group->elements; g++) {
        const int32_t *source = group->permutations + (size_t)g * (size_t)c->cells;
        int i = 0;
        while (i < c->cells && cells[i] == cells[source[i]])
            i++;
        order += i == c->cells;
        if (must_stop(timer, i + 4))
            return STOPPED;
    }
    group->fixing = order;
    c->factors = &group->fixing;
    c->factor_count = 1;
    return OK;
}

status VARIANT(make_listed_group)(canon *c, arguments *input) {
    int cells = number_in(input, "cells", 0, INT32_MAX);
    int elements = number_in(input, "order", 0, INT32_MAX);
    int_array permutations = array_in(input, "elements", 0, cells - 1);
    if (input->faulty || permutations.size != (size_t)cells * (size_t)elements)
        return BAD_INPUT;
    listed_group *group = POOL_NEW(&c->memory, listed_group, 1);
    if (!group)
        return NO_MEMORY;
    *group = (listed_group){permutations.at, elements, 0};
    c->cells = cells;
    c->stage = stage;
    c->test = test;
    c->stabiliser = stabiliser;
    c->state = group;
    return OK;
}
