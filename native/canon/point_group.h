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
    word *keys;   /* by set */
    lanes *tops;  /* by point and block: the top bits of the key of the point's image */
    word *images; /* scratch space */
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
    g->blocks = (g->order + LANES - 1) / LANES;
    g->keys = POOL_NEW(memory, word, g->sets + 1);
    g->images = POOL_NEW(memory, word, g->sets);
    g->tops = POOL_NEW(memory, lanes, g->points * g->blocks);
    if (memory->failed)
        return NO_MEMORY;
    for (int i = 0; i < g->sets * g->size; i++)
        g->keys[i / g->size] |= key_of_point(g->members[i]);
    for (int e = 0; e < g->order; e++)
        for (int p = 0; p < g->points; p++)
            g->tops[p * g->blocks + e / LANES][e % LANES] =
                top_of(key_of_point(g->elements[e * g->points + p]));
    return OK;
}

static inline word image_key(const point_group *g, int element, int set) {
    const int32_t *image = g->elements + element * g->points, *member = g->members + set * g->size;
    word key = 0;
    for (int i = 0; i < g->size; i++)
        key |= key_of_point(image[member[i]]);
    return key;
}

static inline lanes image_tops(const point_group *g, int block, int set) {
    const int32_t *member = g->members + set * g->size;
    lanes tops = {0};
    for (int i = 0; i < g->size; i++)
        tops |= g->tops[member[i] * g->blocks + block];
    return tops;
}

enum { IMAGE_WINS = -1 };

/* Compares the images of the `moved` sets with the ascending `own` sets, which are at least as
 * many. The first `agreed` of those are known to be the first images too. The result is the place
 * of the first own set that is no image, or `owned` if there is none. It is IMAGE_WINS if some other
 * image comes before that place. */
static inline int first_lacking(const point_group *g, int element, const int32_t *moved, int count,
                                const int32_t *own, int owned, int agreed) {
    for (int i = 0; i < count; i++)
        g->images[i] = image_key(g, element, moved[i]);
    for (int place = agreed; place < owned; place++) {
        word bound = place ? g->keys[own[place - 1]] - 1 : ~(word)0, next = 0;
        for (int i = 0; i < count; i++) {
            word image = g->images[i] <= bound ? g->images[i] : 0;
            next = image > next ? image : next;
        }
        if (next != g->keys[own[place]])
            return next > g->keys[own[place]] ? IMAGE_WINS : place;
    }
    return owned;
}

#endif
