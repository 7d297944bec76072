/* The least image of each of some sets under a listed group.
 *
 * Arguments: the `elements` as permutations of `v` points, and the `sets`, each of one `size`. The
 * result has for each set the order of its stabiliser, and then its least image. Only the elements
 * that take a point of the set to the least possible one are tried. */
#include "orbits/block_orbits.h"

status find_least_images(arguments *input, int_list *out, pool *memory, watch *timer) {
    int v = number_in(input, "v", 1, MAX_ROWS), size = number_in(input, "size", 1, v);
    int_array elements = array_in(input, "elements", 0, v - 1),
              sets = array_in(input, "sets", 0, v - 1);
    if (input->faulty || elements.size < (size_t)v)
        return BAD_INPUT;
    int least[MAX_ROWS];
    size_t first[MAX_ROWS + 1] = {0}; /* by point: where its elements start in `toward` */
    for (int point = 0; point < v; point++)
        least[point] = elements.at[point];
    for (size_t at = 0; at < elements.size; at += (size_t)v)
        for (int point = 0; point < v; point++)
            least[point] = min_int(least[point], elements.at[at + (size_t)point]);
    for (size_t at = 0; at < elements.size; at += (size_t)v)
        for (int point = 0; point < v; point++)
            first[point] += elements.at[at + (size_t)point] == least[point];
    for (int point = 0; point < v; point++)
        first[point + 1] += first[point];
    const int32_t **toward = POOL_NEW(memory, const int32_t *, first[v]);
    if (!toward)
        return NO_MEMORY;
    for (size_t at = 0; at < elements.size; at += (size_t)v)
        for (int point = 0; point < v; point++)
            if (elements.at[at + (size_t)point] == least[point])
                toward[--first[point]] = elements.at + at;

    for (const int32_t *set = sets.at; set + size <= sets.at + sets.size; set += size) {
        word best[POINT_WORDS] = {0};
        int start = v, order = 0;
        for (int i = 0; i < size; i++)
            start = min_int(start, least[set[i]]);
        for (int i = 0; i < size; i++)
            for (size_t j = first[set[i]]; least[set[i]] == start && j < first[set[i] + 1]; j++) {
                word image[POINT_WORDS] = {0};
                for (int p = 0; p < size; p++)
                    if (v <= 64) /* which keeps the image in a register */
                        image[0] |= bit(toward[j][set[p]]);
                    else
                        set_add(image, toward[j][set[p]]);
                if (set_greater(image, best, POINT_WORDS))
                    set_copy(best, image, POINT_WORDS), order = 0;
                order += !set_greater(best, image, POINT_WORDS);
                if (must_stop(timer, 2 * size))
                    return STOPPED;
            }
        list_push(out, order);
        for (int point = -1; (point = set_next(best, point + 1, POINT_WORDS)) >= 0;)
            list_push(out, point);
    }
    return OK;
}
