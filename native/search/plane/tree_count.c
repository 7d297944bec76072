/* The last levels of the tree search, where only the number of trees is wanted.
 *
 * Order no longer matters, so the search branches on the component with the fewest usable edges:
 * every tree has a first edge among those. The last edge is a population count. */
#include "search/plane/tree_count.h"

bool few_trees(int components, int edges) {
    if (components > FEW_COMPONENTS || edges > 64)
        return false;
    double subsets = 1; /* of all the edges but the last */
    for (int i = 0; i < components - 2; i++)
        subsets = subsets * (edges - i) / (i + 1);
    return subsets <= 3e7;
}

/* The edges that choosing `edge` rules out, apart from those that it makes internal. */
static inline word excluded_by(const tree_count *t, int edge) {
    word excluded = t->crossing[edge];
    for (int end = 0; t->bounded && end < 2; end++) {
        int point = t->ends[edge][end];
        excluded |= t->spare[point] == 1 ? t->incident[point] : 0;
    }
    return excluded;
}

static inline void add_spare(tree_count *t, int edge, int change) {
    for (int end = 0; t->bounded && end < 2; end++)
        t->spare[t->ends[edge][end]] += change;
}

static inline uint64_t count_pairs(const tree_count *t, word firsts, word seconds) {
    uint64_t pairs = 0;
    for (; firsts; firsts &= firsts - 1)
        pairs += (uint64_t)popcount(seconds & ~excluded_by(t, lowest_bit(firsts)));
    return pairs;
}

/* Three components, with cuts a, b and a ^ b, need edges between two different pairs of them. */
static inline uint64_t count_last_two(const tree_count *t, word a, word b) {
    return count_pairs(t, a & b, a ^ b) + count_pairs(t, a & ~b, b & ~a);
}

uint64_t count_trees(tree_count *t, const word cuts[FEW_COMPONENTS], int components, word usable) {
    if (components == 3)
        return count_last_two(t, cuts[0] & usable, cuts[1] & usable);
    int least = INT32_MAX;
    for (int c = 0; c < components; c++)
        least = min_int(least, popcount(cuts[c] & usable) * FEW_COMPONENTS + c);
    int smallest = least % FEW_COMPONENTS, last = components - 1;
    word own = cuts[smallest], others[FEW_COMPONENTS];
    memcpy(others, cuts, sizeof others);
    others[smallest] = others[last];

    uint64_t trees = 0;
    for (int c = 0; c < last; c++) {
        word between = own & others[c] & usable;
        usable &= ~between;
        others[c] ^= own;
        for (; between; between &= between - 1) {
            int edge = lowest_bit(between);
            word rest = usable & ~excluded_by(t, edge);
            add_spare(t, edge, -1);
            trees += last == 3 ? count_last_two(t, others[0] & rest, others[1] & rest)
                               : count_trees(t, others, last, rest);
            add_spare(t, edge, 1);
        }
        others[c] ^= own;
    }
    return trees;
}
