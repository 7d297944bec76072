/* Exact cover with multiplicities, on bitsets: take options until each item has just its demand.
 *
 * An option adds a weight to each of its items, and may be taken up to `most` times. A node keeps
 * the options that still fit, and branches on the item that has the fewest (Knuth, Dancing links,
 * 2000). Its child j takes that item's option j, and none of those before. An item with only one
 * option takes it at once, except at the root.
 *
 * A group may permute the options. The root's child j then also shuns the orbits of the earlier
 * options. Of the images of a solution that have option j, only the largest is kept. */
#ifndef SATENUM_EXACT_COVER_H
#define SATENUM_EXACT_COVER_H

#include "bits.h"
#include "search/search.h"

typedef struct {
    word *left;
    int32_t *open; /* the items that still need something */
    int open_count, taken;
    int item, choices; /* on which it branches, and its number of options */
} cover_node;

typedef struct exact_cover {
    /* Set by the owner. An option's items and weights are those from `first` of it on. */
    int options, items;
    const int32_t *first, *item, *weight, *most, *demand;
    int order; /* of the group, or 0. Element 0 is the identity. */
    int (*image)(const struct exact_cover *, int element, int option);
    /* Optional: they hear of each option that is taken and put back. The first may reject it. */
    bool (*admit)(struct exact_cover *, int option);
    void (*withdraw)(struct exact_cover *, int option);

    int words, most_words, most_items, most_taken;
    int32_t *first_level; /* by item: its first bitset in `heavier` */
    word *heavier;        /* for each item and each n from 0: the options that add more than n */
    int32_t *need, *copies, *image_copies, *taken, taken_count;
    cover_node *nodes;
    pool *memory;
} exact_cover;

/* Makes room for problems up to these sizes. `levels` is the sum of the items' greatest weights. */
static inline bool cover_open(exact_cover *c, int options, int items, size_t levels, int most_taken,
                              pool *memory) {
    c->most_words = (options + 63) / 64, c->most_items = items, c->most_taken = most_taken;
    c->memory = memory;
    c->first_level = POOL_NEW(memory, int32_t, items + 1);
    c->heavier = POOL_NEW(memory, word, levels * (size_t)c->most_words);
    c->need = POOL_NEW(memory, int32_t, items);
    c->copies = POOL_NEW(memory, int32_t, options);
    c->image_copies = POOL_NEW(memory, int32_t, options);
    c->taken = POOL_NEW(memory, int32_t, most_taken + 1);
    c->nodes = POOL_NEW(memory, cover_node, most_taken + 2);
    return !memory->failed;
}

/* Nodes are made when they are first reached, since most searches are far less deep than they may.
 */
static inline cover_node *cover_node_at(exact_cover *c, int depth) {
    cover_node *n = &c->nodes[depth];
    if (!n->left && !c->memory->failed) {
        n->left = POOL_NEW(c->memory, word, c->most_words);
        n->open = POOL_NEW(c->memory, int32_t, c->most_items);
    }
    return c->memory->failed ? NULL : n;
}

static inline word *options_over(const exact_cover *c, int item, int weight) {
    return c->heavier + (size_t)(c->first_level[item] + weight) * (size_t)c->words;
}

static inline void drop_too_heavy(const exact_cover *c, word *restrict left, int item) {
    if (c->need[item] < c->first_level[item + 1] - c->first_level[item]) {
        const word *restrict heavy = options_over(c, item, c->need[item]);
        for (int w = 0, words = c->words; w < words; w++)
            left[w] &= ~heavy[w];
    }
}

static inline bool cover_take(exact_cover *c, cover_node *n, int option) {
    c->taken[c->taken_count++] = option;
    if (++c->copies[option] == c->most[option])
        n->left[option >> 6] &= ~bit(option);
    for (int i = c->first[option], stop = c->first[option + 1]; i < stop; i++) {
        c->need[c->item[i]] -= c->weight[i];
        drop_too_heavy(c, n->left, c->item[i]);
    }
    return !c->admit || c->admit(c, option);
}

static inline void cover_go_back(exact_cover *c, int taken) {
    while (c->taken_count > taken) {
        int option = c->taken[--c->taken_count];
        c->copies[option]--;
        for (int i = c->first[option], stop = c->first[option + 1]; i < stop; i++)
            c->need[c->item[i]] += c->weight[i];
        if (c->withdraw)
            c->withdraw(c, option);
    }
}

/* Keeps those of the items of `from` that are still open, and finds the one with the fewest
 * options. It is content with one that has a single option. */
static inline void choose_item(const exact_cover *c, const cover_node *from, cover_node *n,
                               watch *timer) {
    int count = 0, words = c->words, fewest = INT32_MAX, best = 0, i = 0;
    for (int j = 0, stop = from->open_count; j < stop; j++) {
        int item = n->open[count] = from->open[j];
        count += c->need[item] > 0;
    }
    for (; i < count && fewest > 1; i++) {
        int options = meet_size(n->left, options_over(c, n->open[i], 0), words);
        best = options < fewest ? n->open[i] : best;
        fewest = min_int(options, fewest);
    }
    n->open_count = count, n->item = best, n->choices = count ? fewest : 0;
    timer->budget -= 20 + count + i * words / 2;
}

static inline int choice_at(const exact_cover *c, const cover_node *n, int index) {
    const word *own = options_over(c, n->item, 0);
    int w = 0;
    for (int size; (size = popcount(own[w] & n->left[w])) <= index; w++)
        index -= size;
    word rest = own[w] & n->left[w];
    for (; index; index--)
        rest &= rest - 1;
    return 64 * w + lowest_bit(rest);
}

/* Begins the problem that the owner has set, with nothing taken. The root has no item yet. */
static inline cover_node *cover_begin(exact_cover *c) {
    cover_node *root = cover_node_at(c, 0);
    if (!root)
        return NULL;
    c->words = (c->options + 63) / 64;
    for (int item = 0; item < c->items; item++)
        c->first_level[item + 1] = 1, c->need[item] = c->demand[item], root->open[item] = item;
    for (int i = 0; i < c->first[c->options]; i++)
        c->first_level[c->item[i] + 1] = max_int(c->first_level[c->item[i] + 1], c->weight[i]);
    for (int item = 0; item < c->items; item++)
        c->first_level[item + 1] += c->first_level[item];
    memset(c->heavier, 0, (size_t)c->first_level[c->items] * (size_t)c->words * sizeof(word));
    set_clear(root->left, c->words);
    for (int option = 0; option < c->options; option++) {
        root->left[option >> 6] |= c->most[option] ? bit(option) : 0;
        for (int i = c->first[option]; i < c->first[option + 1]; i++)
            for (int weight = 0; weight < c->weight[i]; weight++)
                set_add(options_over(c, c->item[i], weight), option);
    }
    for (int item = 0; item < c->items; item++)
        drop_too_heavy(c, root->left, item);
    root->open_count = c->items;
    return root;
}

static inline child_kind cover_finish_root(exact_cover *c, watch *timer) {
    choose_item(c, c->nodes, c->nodes, timer);
    c->nodes->taken = c->taken_count;
    return !c->nodes->open_count ? OBJECT : c->nodes->choices ? INNER : EMPTY;
}

/* Builds the child with this key. An OBJECT has yet to pass `cover_stabiliser`. */
static inline child_kind cover_child(exact_cover *c, int depth, uint64_t key, watch *timer) {
    const cover_node *parent = &c->nodes[depth];
    if (key >= (uint64_t)parent->choices)
        return NO_CHILD;
    cover_node *n = cover_node_at(c, depth + 1);
    if (!n)
        return HALTED;
    cover_go_back(c, parent->taken);
    int option = choice_at(c, parent, (int)key);
    const word *siblings = options_over(c, parent->item, 0);
    for (int w = 0; w < c->words; w++)
        n->left[w] = parent->left[w] & (~siblings[w] | from_mask(option, w));
    for (int earlier = 0; !depth && c->order && earlier < (int)key; earlier++)
        for (int element = 1, other = choice_at(c, parent, earlier); element < c->order;
             element++) {
            int image = c->image(c, element, other);
            n->left[image >> 6] &= ~bit(image);
        }
    if (!set_has(n->left, option))
        return EMPTY;
    for (const cover_node *from = parent;; from = n, option = choice_at(c, n, 0)) {
        if (c->taken_count == c->most_taken || !cover_take(c, n, option))
            return EMPTY;
        choose_item(c, from, n, timer);
        n->taken = c->taken_count;
        if (n->choices != 1)
            return !n->open_count ? OBJECT : n->choices ? INNER : EMPTY;
    }
}

/* The order of the stabiliser of the present solution, or 0 if one of its images is kept instead.
 */
static inline int cover_stabiliser(exact_cover *c, watch *timer) {
    int order = 1;
    for (int element = 1; element < c->order; element++) {
        int32_t images[c->taken_count + 1], differs = c->options;
        for (int i = 0; i < c->taken_count; i++)
            c->image_copies[images[i] = c->image(c, element, c->taken[i])]++;
        for (int i = 0; i < 2 * c->taken_count; i++) {
            int option = i % 2 ? images[i / 2] : c->taken[i / 2];
            differs =
                c->image_copies[option] != c->copies[option] ? min_int(differs, option) : differs;
        }
        bool is_beaten = differs < c->options && c->image_copies[c->taken[0]] &&
                         c->image_copies[differs] > c->copies[differs];
        for (int i = 0; i < c->taken_count; i++)
            c->image_copies[images[i]] = 0;
        timer->budget -= 10 * c->taken_count;
        if (is_beaten)
            return 0;
        order += differs == c->options;
    }
    return order;
}

#endif
