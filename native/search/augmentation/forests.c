/* One forest of each class, put together from a table of the small rooted trees.
 *
 * By Jordan's theorem, a tree on m vertices is either a centre with branches of fewer than m / 2
 * vertices, or two branches of m / 2 whose roots are joined. So a component is a first step, which
 * gives its size and which of the two it is, and a step for each branch. The keys of the branches
 * never fall, and the keys of a component never read less than those of the one before it.
 *
 * Arguments: `n`, whether it is `connected`, the `max_degree`, and a `circuit` whose inputs are the
 * pairs (1,0), (2,0), (2,1) and so on. The cells are the adjacency matrix. With those pairs of an
 * object as `towards`, it keeps to the nodes that can lead to that one's class. */
#include <stdlib.h>

#include "digraph.h"
#include "search/augmentation/circuit.h"
#include "search/search.h"

enum { MOST = MAX_SPARSE_VERTICES, HALF = MOST / 2, SHAPES = 1 << 22, MOST_STEPS = 1 << 16 };

/* For each vertex the one nearer to the root, or the vertex itself if it is a root. */
typedef uint8_t parent_list __attribute__((vector_size(HALF), aligned(1), may_alias));

typedef struct {
    parent_list parents;
    int32_t largest; /* the number of its largest branch, or -1 */
    uint8_t size, branches;
    word shape; /* a hash */
} rooted_tree;

typedef struct {
    uint8_t parents[MOST + HALF];
    int used;           /* the vertices so far */
    int root, size;     /* of the last component */
    int left, branches; /* the vertices that it still needs, and the branches that it has */
    bool is_halved;     /* whether it is two joined branches */
    int start;          /* the depth of its first step */
    int mirrored;       /* the depth of the next step in the component before, if all so far tie */
    uint64_t key;       /* of the step from this node */
} forest_node;

typedef struct {
    int n, max_degree;
    bool connected;
    rooted_tree *trees;
    int first_of_size[HALF + 2], count, capacity;
    forest_node node[2 * MOST + 1];
    circuit circuit;
    uint8_t *on_the_way; /* or NULL; by the shapes of branches, and of the whole forest */
} forest_search;

static bool add_tree(forest_search *t, rooted_tree tree) {
    if (t->count == t->capacity) {
        void *larger = realloc(t->trees, (2 * (size_t)t->count + 64) * sizeof tree);
        if (!larger)
            return false;
        t->trees = larger;
        t->capacity = 2 * t->count + 64;
    }
    t->trees[t->count++] = tree;
    return true;
}

static rooted_tree with_branch(const forest_search *t, rooted_tree tree, int number) {
    const rooted_tree *branch = &t->trees[number];
    for (int i = 1; i < branch->size; i++)
        tree.parents[tree.size + i] = (uint8_t)(tree.size + branch->parents[i]);
    tree.largest = number;
    tree.size = (uint8_t)(tree.size + branch->size);
    tree.branches++;
    tree.shape += mix(branch->shape);
    return tree;
}

/* A rooted tree is its largest branch, attached to a smaller tree that has no larger one. Those of
 * one size come in the order of their largest branches. */
static status list_rooted_trees(forest_search *t) {
    int *first = t->first_of_size;
    bool fits = add_tree(t, (rooted_tree){.largest = -1, .size = 1});
    first[2] = 1;
    for (int size = 2; fits && size <= t->n / 2; first[++size] = t->count)
        for (int largest = 0; fits && largest < first[size]; largest++) {
            int rest = size - t->trees[largest].size;
            for (int i = first[rest]; fits && i < first[rest + 1] && t->trees[i].largest <= largest;
                 i++)
                if (t->trees[i].branches + 1 < t->max_degree)
                    fits = add_tree(t, with_branch(t, t->trees[i], largest));
        }
    return fits ? OK : NO_MEMORY;
}

/* The hash of the branch at a vertex that leads away from another, or of all around the vertex. */
static word branch_shape(const word *rows, int vertex, word away_from) {
    word shape = 0;
    FOR_EACH(other, rows[vertex] & ~away_from)
    shape += mix(branch_shape(rows, (int)other, bit(vertex)));
    return shape;
}

static word forest_shape(const word *rows, int n) {
    word shape = 0;
    for (int vertex = 0; vertex < n; vertex++)
        shape += mix(~branch_shape(rows, vertex, 0));
    return shape;
}

static inline int pair_of(int later, int earlier) { return later * (later - 1) / 2 + earlier; }

static child_kind finished(forest_search *t, const uint8_t *parents, watch *timer) {
    if (t->on_the_way) {
        word rows[MOST] = {0};
        for (int vertex = 0; vertex < t->n; vertex++) {
            rows[vertex] |= bit(parents[vertex]) & ~bit(vertex);
            rows[parents[vertex]] |= bit(vertex) & ~bit(parents[vertex]);
        }
        if (!t->on_the_way[forest_shape(rows, t->n) % SHAPES])
            return EMPTY;
    }
    circuit *c = &t->circuit;
    if (!c->size && !c->lazy.count)
        return OBJECT;
    for (int pair = 0; pair < pair_of(t->n, 0); pair++)
        circuit_set(c, pair, 0, 1);
    for (int vertex = 0; vertex < t->n; vertex++)
        if (parents[vertex] != vertex)
            circuit_set(c, pair_of(vertex, parents[vertex]), 1, 0);
    timer->budget -= (int64_t)c->size + c->variables;
    outcome result = circuit_allows(c, 1) ? circuit_passes_lazily(c, 0, true, timer) : FAILS;
    return result == HOLDS ? OBJECT : result == FAILS ? EMPTY : HALTED;
}

/* The key is twice the vertices that the component lacks of n, and 1 more if it is halved. */
static child_kind start_component(forest_search *t, forest_node *node, uint64_t *key) {
    forest_node *next = node + 1;
    int least = t->connected ? t->n : 1;
    *key = *key > 2 * (uint64_t)node->used ? *key : 2 * (uint64_t)node->used;
    if (*key > 2 * (uint64_t)(t->n - least) + 1)
        return NO_CHILD;
    next->size = t->n - (int)(*key / 2);
    next->is_halved = *key & 1;
    if (next->is_halved ? next->size % 2 || !t->max_degree : next->size == 2)
        return EMPTY;
    next->root = node->used;
    next->parents[next->root] = (uint8_t)next->root;
    next->used += !next->is_halved;
    next->left = next->size - !next->is_halved;
    next->branches = 0;
    next->start = (int)(node - t->node);
    return INNER;
}

static inline int branches_allowed(const forest_search *t, const forest_node *node) {
    return (node->is_halved ? 2 : t->max_degree) - node->branches;
}

/* The key counts the rooted trees from the largest. */
static child_kind add_branch(forest_search *t, forest_node *node, uint64_t *key) {
    forest_node *next = node + 1;
    int most = node->is_halved ? node->size / 2 : min_int(node->left, (node->size - 1) / 2);
    uint64_t least_key = (uint64_t)(t->count - t->first_of_size[most + 1]);
    least_key = node->branches && node[-1].key > least_key ? node[-1].key : least_key;
    if ((*key = *key > least_key ? *key : least_key) >= (uint64_t)t->count)
        return NO_CHILD;
    const rooted_tree *branch = &t->trees[t->count - 1 - (int)*key];
    if (branch->size * branches_allowed(t, node) < node->left)
        return NO_CHILD;
    if (t->on_the_way && !t->on_the_way[branch->shape % SHAPES])
        return EMPTY;
    /* After one leaf all further branches are leaves, so they are added at once. */
    int added = branch->size > 1 ? branch->size : node->left;
    *(parent_list *)(next->parents + node->used) = branch->parents + (uint8_t)node->used;
    for (int i = 0; i < (branch->size > 1 ? 1 : added); i++)
        next->parents[node->used + i] = (uint8_t)node->root;
    next->used += added;
    next->left -= added;
    next->branches++;
    return INNER;
}

static child_kind child(search *s, int depth, uint64_t *key, watch *timer) {
    forest_search *t = s->state;
    forest_node *node = &t->node[depth], *next = node + 1;
    int mirrored = node->left ? node->mirrored : depth ? node->start : -1;
    if (mirrored >= 0 && *key < t->node[mirrored].key)
        *key = t->node[mirrored].key;
    *next = *node;
    child_kind kind = node->left ? add_branch(t, node, key) : start_component(t, node, key);
    node->key = *key;
    next->mirrored = mirrored >= 0 && *key == t->node[mirrored].key ? mirrored + 1 : -1;
    return kind == INNER && next->used == t->n ? finished(t, next->parents, timer) : kind;
}

/* The ways to give the last component so many more vertices, in at most `allowed` branches among
 * the first `usable` rooted trees. It gives up, with a wrong number, once `steps` is negative. */
static uint64_t completions(const forest_search *t, int left, int allowed, int usable, int *steps) {
    uint64_t ways = !left;
    for (int size = 1; size <= min_int(left, t->n / 2) && t->first_of_size[size] < usable; size++) {
        int first = t->first_of_size[size], stop = min_int(t->first_of_size[size + 1], usable);
        if (size * allowed < left || first == stop || --*steps < 0)
            continue;
        /* If a second branch of this size cannot follow, each has the same completions. */
        if (2 * size > left)
            ways +=
                (uint64_t)(stop - first) * completions(t, left - size, allowed - 1, first, steps);
        for (int tree = first; 2 * size <= left && tree < stop && *steps >= 0; tree++)
            ways += completions(t, left - size, allowed - 1, tree + 1, steps);
    }
    return ways;
}

static bool count_below(search *s, int depth, uint64_t *count, watch *timer) {
    const forest_search *t = s->state;
    const forest_node *node = &t->node[depth];
    if (!node->branches || node->used + node->left < t->n || node->mirrored >= 0)
        return false;
    int steps = MOST_STEPS, usable = t->count - (int)node[-1].key;
    uint64_t ways = completions(t, node->left, branches_allowed(t, node), usable, &steps);
    timer->budget -= 5 * (MOST_STEPS - steps);
    *count += steps < 0 ? 0 : ways;
    return steps >= 0;
}

static uint64_t key_count(const search *s, int depth) {
    const forest_search *t = s->state;
    return t->node[depth].left ? (uint64_t)t->count : 0;
}

static void write_matrix(const search *s, int depth, uint8_t *restrict cells) {
    const forest_search *t = s->state;
    const uint8_t *parents = t->node[depth].parents;
    int n = t->n;
    memset(cells, 0, (size_t)s->cells);
    for (int vertex = 1; vertex < n; vertex++) {
        int parent = parents[vertex];
        cells[vertex * n + parent] = cells[parent * n + vertex] = parent != vertex;
    }
}

static void write_parents(const search *s, int depth, uint8_t *parents) {
    const forest_search *t = s->state;
    memcpy(parents, t->node[depth].parents, MOST);
}

static status aim(forest_search *t, int_array pairs, pool *memory) {
    word rows[MOST] = {0}, reached[MOST];
    if (pairs.size != (size_t)pair_of(t->n, 0))
        return BAD_INPUT;
    if (!(t->on_the_way = POOL_NEW(memory, uint8_t, SHAPES)))
        return NO_MEMORY;
    for (int vertex = 0; vertex < t->n; vertex++) {
        reached[vertex] = bit(vertex);
        for (int other = 0; other < vertex; other++) {
            if (!pairs.at[pair_of(vertex, other)])
                continue;
            if (reached[vertex] & bit(other))
                return OK; /* It has a cycle, so nothing leads to it. */
            rows[vertex] |= bit(other);
            rows[other] |= bit(vertex);
            word joined = reached[vertex] | reached[other];
            FOR_EACH(each, joined)
            reached[each] = joined;
        }
    }
    for (int vertex = 0; vertex < t->n; vertex++)
        FOR_EACH(other, rows[vertex])
    t->on_the_way[branch_shape(rows, (int)other, bit(vertex)) % SHAPES] = 1;
    t->on_the_way[forest_shape(rows, t->n) % SHAPES] = 1;
    return OK;
}

static void release(search *s) {
    forest_search *t = s->state;
    free(t->trees);
    lazy_free(&t->circuit.lazy);
}

status VARIANT(make_forests)(search *s, arguments *input) {
    forest_search *t = s->state = POOL_NEW(&s->memory, forest_search, 1);
    if (!t)
        return NO_MEMORY;
    t->n = number_in(input, "n", 2, MOST);
    t->connected = flag_in(input, "connected");
    t->max_degree = number_in(input, "max_degree", 0, MOST);
    if (input->faulty)
        return BAD_INPUT;
    s->release = release;
    s->cells = t->n * t->n;
    s->max_depth = 2 * t->n;
    s->child = child;
    s->key_count = key_count;
    s->write = write_matrix;
    s->write_parents = write_parents;
    status result = circuit_open(&t->circuit, input, pair_of(t->n, 0), &s->memory);
    if (result == OK && has_argument(input, "towards"))
        result = aim(t, array_in(input, "towards", 0, 1), &s->memory);
    if (!t->on_the_way && !t->circuit.size && !t->circuit.lazy.count)
        s->count_below = count_below;
    return result == OK ? list_rooted_trees(t) : result;
}
