/* The native code without Python, for the sanitizers: known counts in every variant, and every
 * allocation made to fail in turn. LeakSanitizer checks that nothing is left behind. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/kernels.h"
#include "sat/propagator.h"

static int passed, failed;
static long allocations_left = -1; /* the one that takes this to 0 fails */

void *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__wrap_calloc(size_t n, size_t size) {
    return --allocations_left ? __real_calloc(n, size) : NULL;
}
void *__wrap_realloc(void *old, size_t size) {
    return --allocations_left ? __real_realloc(old, size) : NULL;
}

#define CHECK(condition)                                                                           \
    ((condition) ? passed++ : (printf("line %d: %s\n", __LINE__, #condition), failed++))

static bool never(watch *timer) {
    (void)timer;
    return false;
}

#define ARRAY(key, values, size)                                                                   \
    {                                                                                              \
        .name = key, .numbers = { values, size }                                                   \
    }
#define NUMBER(key, value) ARRAY(key, (int32_t[]){value}, 1)
#define NAMED(...)                                                                                 \
    (&(arguments){.parts = (arguments[]){__VA_ARGS__},                                             \
                  .count = sizeof((arguments[]){__VA_ARGS__}) / sizeof(arguments)})

typedef struct {
    const char *name;
    arguments *input;
    uint64_t count;
} example;

static status walk(const example *e, bool portable, bool listing, uint64_t *total) {
    search s;
    status result = search_open(&s, e->name, e->input, NULL, portable);
    uint8_t *out = result == OK && listing ? malloc(3 * (size_t)s.cells) : NULL;
    *total = 0;
    while (result == OK && !search_done(&s)) {
        watch timer = {.budget = SLICE_BUDGET, .should_stop = never};
        uint64_t found;
        result = search_next(&s, out, listing ? 3 : UINT64_MAX, &found, &timer);
        *total += found;
    }
    free(out);
    search_free(&s);
    return result;
}

static void check_example(const example *e) {
    uint64_t total;
    for (int mode = 0; mode < 4; mode++)
        CHECK(walk(e, mode & 1, mode & 2, &total) == OK && total == e->count);
    bool always_reported = true;
    for (long failing = 1;; failing++) {
        allocations_left = failing;
        status result = walk(e, false, false, &total);
        if (allocations_left > 0)
            break;
        always_reported &= result == NO_MEMORY;
    }
    allocations_left = -1;
    CHECK(always_reported && total == e->count);
}

enum { ONLY_STATE = INT32_MAX }; /* in place of an index into a result that is made of shards */

static size_t place_of_count(const int_list *shards) {
    const int32_t *start = shards->at;
    while (start < shards->at + SHARDS - 1 && start[1] == start[0] + SHARD_HEADER)
        start++;
    return (size_t)(*start + SHARD_HEADER + 2 * shards->at[*start + 1]);
}

/* The count is the number at this place in the result. If an allocation fails, it may go on without
 * a short cut, but it must not give another count. */
static void check_computation(const example *e, size_t place) {
    bool is_right = true, has_failed = true;
    for (long failing = 1; has_failed; failing++) {
        watch timer = {.budget = SLICE_BUDGET, .should_stop = never};
        int_list out;
        allocations_left = failing;
        status result = compute(e->name, e->input, &out, &timer, failing & 1);
        has_failed = allocations_left <= 0;
        if (result == OK)
            is_right &=
                (uint64_t)out.at[place == ONLY_STATE ? place_of_count(&out) : place] == e->count;
        else
            is_right &= result == NO_MEMORY && has_failed;
        free(out.at);
    }
    allocations_left = -1;
    CHECK(is_right);
}

/* Twelve points on a line, under the identity alone or with the mirror. */
static void check_simplices(size_t order, uint64_t count) {
    enum { N = 12, PAIRS = N * (N - 1) / 2 };
    int32_t sets[2 * PAIRS], sites[2 * PAIRS], least[PAIRS], elements[2 * N],
        circuits[4 * N * PAIRS];
    size_t pairs = 0, circuit_count = 0;
    for (int a = 0; a < N; a++) {
        elements[a] = a, elements[N + a] = N - 1 - a;
        for (int b = a + 1; b < N; b++, pairs++) {
            sets[2 * pairs] = a, sets[2 * pairs + 1] = b, least[pairs] = (int32_t)pairs;
            sites[2 * pairs] = b < N - 1 ? 2 * b + 2 : 0, sites[2 * pairs + 1] = a ? 2 * a + 3 : 0;
            for (int between = a + 1; between < b; between++) {
                uint64_t top = (uint64_t)1 << 63, faces[] = {top >> a | top >> b, top >> between};
                memcpy(circuits + 4 * circuit_count++, faces, sizeof faces);
            }
        }
    }
    arguments *input = NAMED(NUMBER("points", N), NUMBER("size", 2), ARRAY("sets", sets, 2 * PAIRS),
                             ARRAY("elements", elements, order * N), ARRAY("least", least, PAIRS),
                             ARRAY("circuits", circuits, 4 * circuit_count), NUMBER("facets", N),
                             ARRAY("sites", sites, 2 * PAIRS), NUMBER("last_start", N - 2),
                             NUMBER("most_simplices", N), NUMBER("tallies", true));
    check_example(&(example){"simplices", input, count});
}

/* The edges of four points, with one at each point. Any two of the points may be exchanged. */
static void check_sums(void) {
    int32_t ones[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}, stops[] = {1, 2, 3, 4, 5, 6};
    int32_t first[] = {0, 3, 6, 9, 12}, variables[] = {0, 1, 2, 0, 3, 4, 1, 3, 5, 2, 4, 5};
    int32_t swaps[] = {1, 4, 5, 2, 3, 6, 2, 1, 3, 4, 6, 5, 1, 3, 2, 5, 4, 6};
    arguments *input = NAMED(
        ARRAY("most", ones, 6), ARRAY("stages", stops, 6), ARRAY("first_term", first, 5),
        ARRAY("variables", variables, 12), ARRAY("coefficients", ones, 12), ARRAY("low", ones, 4),
        ARRAY("high", ones, 4), NUMBER("points", 4), ARRAY("joined", ones, 3),
        ARRAY("swaps", swaps, 18), NUMBER("memory", 64), NUMBER("task", LAYERS_ADVANCE),
        NUMBER("small", INT32_MAX), NUMBER("merge", false), {.name = "shards"});
    check_computation(&(example){"sums", input, 3}, ONLY_STATE);
}

/* The stabiliser of two of six cells, and the automorphisms of a path, which need one choice. */
static void check_groups(void) {
    int32_t moves[] = {1, 0, 2, 3, 4, 5, 1, 2, 3, 4, 5, 0}, order[] = {720};
    for (size_t known = 0; known < 2; known++) {
        arguments *input = NAMED(NUMBER("cells", 6), NUMBER("degree", 6),
                                 ARRAY("generators", moves, 12), ARRAY("factors", order, known));
        status result = NO_MEMORY;
        uint32_t product = 1;
        for (long failing = 1; result == NO_MEMORY; failing++) {
            watch timer = {.budget = SLICE_BUDGET, .should_stop = never};
            canon c;
            allocations_left = failing;
            if ((result = canon_open(&c, "generated_group", input, false)) == OK)
                result = c.stabiliser(&c, (uint8_t[]){0, 0, 1, 0, 1, 0}, &timer);
            for (int i = 0; result == OK && i < c.factor_count; i++)
                product *= c.factors[i];
            pool_free(&c.memory);
        }
        CHECK(result == OK && product == 48);
    }
    int32_t zeros[4] = {0}, first[] = {0, 1, 3, 4}, heads[] = {1, 0, 2, 1};
    check_computation(&(example){"automorphisms",
                                 NAMED(ARRAY("colours", zeros, 3), ARRAY("first", first, 4),
                                       ARRAY("head", heads, 4), ARRAY("label", zeros, 4)),
                                 1},
                      0);
}

static void check_design(int32_t v, int32_t k, int32_t lambda, int32_t canonical, uint64_t count) {
    int32_t r = lambda * (v - 1) / (k - 1);
    int32_t lambdas[] = {v * r / k, r, lambda};
    check_example(&(example){"designs",
                             NAMED(NUMBER("v", v), NUMBER("k", k), NUMBER("simple", false),
                                   NUMBER("canonical", canonical),
                                   ARRAY("blocks_through", lambdas, count ? 3 : 0)),
                             count});
}

/* Points in convex position, in order, so that the turn of a triple is the sign of a product. */
static void check_convex(const char *name, int32_t n, int32_t degree, uint64_t count) {
    static int32_t turns[20 * 20 * 20], ends[20 * 20], sides[20 * 20], allowed[20 * 20],
        kind[20 * 20], corners[20];
    size_t filled = 0, end_count = 0;
    for (int a = 0; a < n; a++)
        for (int b = 0; b < n; b++) {
            for (int c = 0; c < n; c++) {
                int area = (b - a) * (c - a) * (c - b);
                turns[filled++] = (area > 0) - (area < 0);
            }
            if (a < b) {
                sides[end_count] = sides[end_count + 1] = true;
                ends[end_count++] = a;
                ends[end_count++] = b;
            }
        }
    for (int i = 0; i < n * n; i++)
        allowed[i] = true;
    for (int i = 0; i < n; i++)
        corners[i] = i;
    /* Each kernel reads those that it knows. */
    arguments *input =
        NAMED(NUMBER("points", n), NUMBER("vertices", n), ARRAY("turns", turns, filled),
              ARRAY("ends", ends, end_count), ARRAY("sides", sides, end_count),
              NUMBER("max_degree", degree), NUMBER("acyclic", false), NUMBER("connected", false),
              NUMBER("degree", 0), NUMBER("memory", 64), NUMBER("primes", 268435399),
              ARRAY("allowed", allowed, (size_t)(n * n)), NUMBER("small", INT32_MAX),
              ARRAY("kind", kind, end_count / 2), NUMBER("weights", 1), {.name = "split_points"},
              {.name = "shards"}, NUMBER("task", LAYERS_ADVANCE), NUMBER("merge", false),
              ARRAY("edges", allowed, (size_t)(n * n)), ARRAY("boundary", corners, (size_t)n),
              NUMBER("least_degree", 0), NUMBER("most_degree", 0));
    example e = {name, input, count};
    if (strstr(name, "sweep")) /* It ends with one state, and so with that state's count. */
        check_computation(&e, ONLY_STATE);
    else if (!strcmp(name, "kirchhoff") || !strcmp(name, "polygons"))
        check_computation(&e, 0);
    else
        check_example(&e);
}

/* `axioms` names the flags of search/relations/relations.h that are set. */
static void check_relations(const char *name, int32_t n, const char *axioms, int32_t task,
                            uint64_t count) {
#define AXIOM(key) NUMBER(key, strstr(axioms, key) != NULL)
    for (int32_t method = 0; method < (task == TASK_CLOSURES ? 3 : 1); method++) {
        arguments *input =
            NAMED(NUMBER("n", n), AXIOM("transitive"), AXIOM("acyclic"), AXIOM("symmetric"),
                  AXIOM("reflexive"), AXIOM("loopless"), AXIOM("meets"), AXIOM("top"),
                  NUMBER("canonical", true), NUMBER("connected", task == TASK_CLOSURES),
                  NUMBER("rigid", false), NUMBER("height", -1), NUMBER("task", task),
                  NUMBER("method", method));
        check_example(&(example){name, input, count});
    }
}

static verdict reject_falsely(canon *c, const uint8_t *cells, watch *timer) {
    static const int32_t swap[] = {1, 0};
    (void)cells, (void)timer;
    c->witness = swap;
    return BEATEN;
}

static void check_that_a_wrong_witness_is_noticed(void) {
    canon liar = {.cells = 2, .test = reject_falsely};
    int32_t order[] = {1, 2};
    arguments *input = NAMED(ARRAY("order", order, 2), NUMBER("variables", 3), {.name = "lazy"});
    uint8_t out[2];
    propagator p;
    CHECK(propagator_init(&p, input, &liar) == OK);
    p.out = out;
    p.capacity = 1;
    p.model[0] = 1;
    CHECK(propagator_check_model(&p) && p.result == BAD_WITNESS && !p.found);
    propagator_free(&p);
}

static void check_that_a_mismatch_is_named(void) {
    arguments *wrong[] = {NAMED(NUMBER("size", 3)), NAMED(NUMBER("n", MAX_VERTICES + 1))};
    for (int i = 0; i < 2; i++) {
        canon c;
        CHECK(canon_open(&c, "relabelling", wrong[i], false) == BAD_INPUT);
        CHECK(!strcmp(wrong[i]->faulty, "n"));
        pool_free(&c.memory);
    }
}

int main(void) {
    check_design(7, 3, 1, false, 30);
    check_design(9, 3, 2, true, 36);
    check_design(6, 3, 16, true, 76);
    check_design(17, 2, 1, true, 1);
    check_design(8, 3, 1, true, 0);
    check_convex("large_trees", 7, 6, 16807);
    check_convex("kirchhoff", 9, 0, 4782969);
    check_convex("sweep", 12, 0, 16796);
    check_convex("polygons", 12, 0, 16796);
    check_convex("plane_sweep", 7, 0, 25216);
    check_sums();
    check_simplices(1, 1024);
    check_simplices(2, 528);
    check_convex("plane_graphs", 7, 0, 25216);
    check_example(&(example){"incidence",
                             NAMED(NUMBER("rows", 9), NUMBER("columns", 9), NUMBER("row_sum", 3),
                                   NUMBER("column_sum", 3), NUMBER("most_shared", 1),
                                   NUMBER("canonical", true)),
                             3});
    check_relations("acyclic", 8, "transitive acyclic loopless meets", TASK_PLAIN, 1078);
    check_relations("acyclic", 9, "transitive acyclic loopless meets top", TASK_PLAIN, 1078);
    check_groups();
    check_convex("small_trees", 8, 7, 7752);
    check_convex("small_trees", 12, 2, 12 << 9);
    check_convex("triangulations", 8, 0, 132);
    check_convex("triangulations", 12, 0, 16796);
    check_relations("acyclic", 8, "transitive acyclic loopless", TASK_PLAIN, 16999);
    check_relations("acyclic", 6, "acyclic loopless", TASK_STATISTICS, 5984);
    check_relations("acyclic", 6, "transitive acyclic loopless", TASK_CLOSURES, 238);
    check_relations("row_major", 6, "symmetric loopless", TASK_STATISTICS, 156);
    check_relations("row_major", 5, "transitive reflexive", TASK_PLAIN, 139);
    check_that_a_wrong_witness_is_noticed();
    check_that_a_mismatch_is_named();
    printf("native: %d passed, %d failed\n", passed, failed);
    return failed > 0;
}
