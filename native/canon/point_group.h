/* A listed group of permutations of up to 64 points, which acts on some sets of one size.
 *
 * The key of a set has the highest bit for point 0, the next for point 1, and so on. The sets are
 * in lexicographic order, so their keys descend. No table of the action on the sets is kept, since
 * it could take gigabytes. The top bits of an image are found for sixteen elements at once, and
 * they mostly show that the image comes too late to matter.
 *
 * Arguments: the number of `points`, the `size` of a set, the points of all `sets`, and the
 * `elements` as permutations of the points. */
#ifndef SATENUM_POINT_GROUP_H
#define SATENUM_POINT_GROUP_H

#include "common.h"
#include "lanes.h"

typedef struct {
    int points, size, sets, order, blocks; /* a block is LANES elements */
    const int32_t *members, *elements;
    word *keys;  /* by set */
    lanes *tops; /* by point and block: the top bits of the key of the point's image */
    uint8_t *inverses;
    word *moved_at; /* by word and point: which of the sets that are being moved have the point */
} point_group;

static inline word key_of_point(int point) { return (word)1 << (63 - point); }
static inline int16_t top_of(word key) { return (int16_t)(key >> 49); }

static inline status point_group_open(point_group *g, arguments *input, pool *memory) {
    g->points = number_in(input, "points", 1, MAX_SPATIAL_POINTS);
    g->size = number_in(input, "size", 1, g->points);
    int_array members = array_in(input, "sets", 0, g->points - 1);
    int_array elements = array_in(input, "elements", 0, g->points - 1);
    if (input->faulty || members.size / (size_t)g->size > MAX_SIMPLICES ||
        elements.size / (size_t)g->points > MAX_POINT_GROUP)
        return BAD_INPUT;
    g->members = members.at, g->sets = (int)members.size / g->size;
    g->elements = elements.at, g->order = (int)elements.size / g->points;
    g->blocks = (g->order + 63) / 64 * (64 / LANES);
    g->keys = POOL_NEW(memory, word, g->sets + 1);
    g->inverses = POOL_NEW(memory, uint8_t, elements.size);
    g->moved_at = POOL_NEW(memory, word, g->sets + 64);
    g->tops = POOL_NEW(memory, lanes, g->points * g->blocks);
    if (memory->failed)
        return NO_MEMORY;
    for (int i = 0; i < g->sets * g->size; i++)
        g->keys[i / g->size] |= key_of_point(g->members[i]);
    for (int e = 0; e < g->order; e++)
        for (int p = 0; p < g->points; p++) {
            int image = g->elements[e * g->points + p];
            g->tops[p * g->blocks + e / LANES][e % LANES] = top_of(key_of_point(image));
            g->inverses[e * g->points + image] = (uint8_t)p;
        }
    return OK;
}

static inline word image_key(const point_group *g, int element, int set) {
    const int32_t *image = g->elements + element * g->points, *member = g->members + set * g->size;
    word key = 0;
    for (int i = 0; i < g->size; i++)
        key |= key_of_point(image[member[i]]);
    return key;
}

/* Of the 64 elements from `first` on, those under which the top bits of the set's image reach a
 * bound. Each of these elements has a bound of its own. */
static inline word reaching(const point_group *g, int first, int set, const lanes *bounds) {
    const int32_t *member = g->members + set * g->size;
    lanes a = {0}, b = {0}, c = {0}, d = {0};
    for (int i = 0; i < g->size; i++) {
        const lanes *tops = g->tops + member[i] * g->blocks + (unsigned)first / LANES;
        a |= tops[0], b |= tops[1], c |= tops[2], d |= tops[3];
    }
    word below = lane_mask(bounds[0] > a) | (word)lane_mask(bounds[1] > b) << 16 |
                 (word)lane_mask(bounds[2] > c) << 32 | (word)lane_mask(bounds[3] > d) << 48;
    return g->order - first < 64 ? ~below & (bit(g->order) - 1) : ~below;
}

/* Makes this set the last of those that are being moved, after so many others. */
static inline void move_too(const point_group *g, int others, int set) {
    word *at = g->moved_at + (others & ~63), key = g->keys[set], own = bit(others);
    for (int p = 0, points = g->points; p < points; p++)
        at[p] = (at[p] & (own - 1)) | ((key >> (63 - p) & 1) << (others & 63));
}

enum { IMAGE_WINS = -1 };

/* Compares the images of the `count` moved sets with as many `own` sets, which ascend. The first
 * `agreed` of those are known to be the first images too. The result is the place of the first own
 * set that is no image, or `count` if there is none. It is IMAGE_WINS if some other image comes
 * before that place. All images are compared with one own set at once, a point at a time. */
static inline int first_lacking(const point_group *g, int element, const int32_t *own, int count,
                                int agreed) {
    const uint8_t *source = g->inverses + element * g->points;
    for (int place = agreed; place < count; place++) {
        int earlier = 0;
        word any_equal = 0;
        for (int first = 0; first < count; first += 64) {
            word equal = ~(word)0, ahead = 0;
            const uint8_t *point = source;
            for (word key = g->keys[own[place]]; key; key <<= 1) {
                word wanted = -(key >> 63), has = g->moved_at[first + *point++];
                ahead |= equal & has & ~wanted;
                equal &= ~(has ^ wanted);
            }
            earlier += popcount(ahead), any_equal |= equal;
        }
        if (earlier > place || !any_equal)
            return earlier > place ? IMAGE_WINS : place;
    }
    return count;
}

#endif
