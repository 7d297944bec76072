#include "search/plane/plane.h"

/* Two edges cross when each has its ends on opposite sides of the other. `left` and `right` hold,
 * for each point, the edges that have it on that side. */
static void find_crossings(plane *p, const word *left, const word *right) {
    int words = WORDS(p);
    for (int e = 0; e < p->edges; e++) {
        int a = p->ends[2 * e], b = p->ends[2 * e + 1];
        word touching[2][words]; /* the edges with an end to the right of e, and to its left */
        set_clear(touching[0], words);
        set_clear(touching[1], words);
        for (int c = 0; c < p->points; c++) {
            int side = turn(p, a, b, c);
            for (int w = 0; side && w < words; w++)
                touching[side > 0][w] |= edges_at(p, c)[w];
        }
        for (int w = 0; w < words; w++) {
            word separate = (left[a * words + w] & right[b * words + w]) |
                            (right[a * words + w] & left[b * words + w]);
            p->crossing[e * words + w] = touching[0][w] & touching[1][w] & separate;
        }
    }
}

status plane_init(plane *p, arguments *input, pool *memory) {
    int n = number_in(input, "points", 1, MAX_POINTS);
    int_array turns = array_in(input, "turns", ANY_VALUE), ends = array_in(input, "ends", 0, n - 1);
    if (input->faulty || (turns.size && turns.size != (size_t)(n * n * n)) || ends.size % 2 ||
        ends.size > MAX_POINTS * MAX_POINTS)
        return BAD_INPUT;
    int edges = (int)ends.size / 2, words = words_for(edges);
    if (!fits_variant(edges))
        return OTHER_WIDTH;
    *p = (plane){.points = n,
                 .edges = edges,
                 .words = words,
                 .turns = turns.size ? turns.at : NULL,
                 .ends = ends.at};
    p->incident = POOL_NEW(memory, word, n * words);
    p->crossing = POOL_NEW(memory, word, edges * words);
    p->cells = POOL_NEW(memory, uint8_t, 2 * edges);
    word *left = POOL_NEW(memory, word, n * words), *right = POOL_NEW(memory, word, n * words);
    if (memory->failed)
        return NO_MEMORY;
    for (int e = 0; e < edges; e++) {
        int a = ends.at[2 * e], b = ends.at[2 * e + 1];
        set_add(p->incident + a * words, e);
        set_add(p->incident + b * words, e);
        for (int c = 0; turns.size && c < n; c++)
            if (turn(p, a, b, c))
                set_add((turn(p, a, b, c) > 0 ? left : right) + c * words, e);
    }
    if (turns.size)
        find_crossings(p, left, right);
    return OK;
}
