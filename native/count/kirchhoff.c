/* Kirchhoff's determinant of a graph with weighted edges, modulo each of some primes.
 *
 * Arguments: `vertices`, the two `ends` of each edge and its `kind`, `primes`, for each of those
 * the `weights` of the kinds, and the `memory` limit in MiB. Result: a residue for each prime, or
 * -1 where a pivot vanished and another prime is needed.
 *
 * The Laplacian becomes L D L' a column at a time, without its last row and column. Eight primes go
 * side by side, so that one look at the sparse pattern serves a vector of products. */
#include "bits.h"
#include "count/elimination.h"
#include "variant.h"

enum { PRIMES = 8, UNREDUCED_TERMS = 126 }; /* products of two residues whose sum fits 63 bits */

typedef uint32_t residues[PRIMES];
typedef uint64_t sums[PRIMES];

typedef struct {
    elimination pattern;
    int_array ends, kind;
    int32_t *first_half, *next_half; /* of the edges at each column */
    residues prime;
    double reciprocal[PRIMES];
    residues *weights, *entries, *pivots;
    sums *column; /* by row: the negated entries of the column in hand */
    /* Each earlier column waits in the list of the next row in which it has an entry. */
    int32_t *first_waiting, *next_waiting;
    size_t *cursor;
} laplacian;

/* The quotient is below 2^35, so in floating point it is off by one at most. */
static inline uint32_t reduced(const laplacian *l, uint64_t sum, int lane) {
    int64_t prime = l->prime[lane],
            quotient = (int64_t)((double)(int64_t)sum * l->reciprocal[lane]);
    int64_t rest = (int64_t)(sum - (uint64_t)quotient * (uint64_t)prime);
    rest += rest < 0 ? prime : 0;
    return (uint32_t)(rest >= prime ? rest - prime : rest);
}

static inline void add_products(uint64_t *restrict to, const uint32_t *a, const uint32_t *b) {
#ifdef __AVX2__
    for (int lane = 0; lane < PRIMES; lane += 4) {
        __m256i x = _mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i *)(a + lane)));
        __m256i y = _mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i *)(b + lane)));
        __m256i *sum = (__m256i *)(to + lane);
        _mm256_storeu_si256(sum, _mm256_add_epi64(_mm256_loadu_si256(sum), _mm256_mul_epu32(x, y)));
    }
#else
    for (int lane = 0; lane < PRIMES; lane++)
        to[lane] += (uint64_t)a[lane] * b[lane];
#endif
}

static void wait_for_next_row(laplacian *l, int column, size_t entry) {
    if ((l->cursor[column] = entry) == l->pattern.start[column + 1])
        return;
    l->next_waiting[column] = l->first_waiting[l->pattern.rows[entry]];
    l->first_waiting[l->pattern.rows[entry]] = column + 1;
}

static void reduce_column(laplacian *l, int j) {
    for (size_t entry = l->pattern.start[j]; entry <= l->pattern.start[j + 1]; entry++) {
        uint64_t *sum = l->column[entry < l->pattern.start[j + 1] ? l->pattern.rows[entry] : j];
        for (int lane = 0; lane < PRIMES; lane++)
            sum[lane] = reduced(l, sum[lane], lane);
    }
}

/* Fills `column` from the edges and from the earlier columns. False means that it was stopped. */
static bool gather_column(laplacian *l, int j, watch *timer) {
    const elimination *pattern = &l->pattern;
    for (int half = l->first_half[j]; half; half = l->next_half[half - 1]) {
        int row = pattern->number[l->ends.at[(half - 1) ^ 1]];
        const uint32_t *weight = l->weights[l->kind.at[(half - 1) / 2]];
        for (int lane = 0; lane < PRIMES; lane++) {
            l->column[j][lane] += l->prime[lane] - weight[lane];
            l->column[row][lane] += row > j ? weight[lane] : 0;
        }
    }
    for (int waiting = l->first_waiting[j], terms = 1; waiting; terms++) {
        int k = waiting - 1;
        size_t first = l->cursor[k], end = pattern->start[k + 1];
        residues factor;
        waiting = l->next_waiting[k];
        for (int lane = 0; lane < PRIMES; lane++)
            factor[lane] = reduced(l, (uint64_t)l->entries[first][lane] * l->pivots[k][lane], lane);
        for (size_t entry = first; entry < end; entry++)
            add_products(l->column[pattern->rows[entry]], l->entries[entry], factor);
        wait_for_next_row(l, k, first + 1);
        if (terms % UNREDUCED_TERMS == 0)
            reduce_column(l, j);
        if (must_stop(timer, 30 + 2 * (int64_t)(end - first)))
            return false;
    }
    reduce_column(l, j);
    return !must_stop(timer, 1000);
}

static bool find_determinants(laplacian *l, int32_t *found, watch *timer) {
    const elimination *pattern = &l->pattern;
    memset(l->first_waiting, 0, (size_t)pattern->n * sizeof *l->first_waiting);
    for (int lane = 0; lane < PRIMES; lane++)
        found[lane] = 1;
    for (int j = 0; j < pattern->n - 1; j++) {
        if (!gather_column(l, j, timer))
            return false;
        residues inverse;
        for (int lane = 0; lane < PRIMES; lane++) {
            uint32_t negated = (uint32_t)l->column[j][lane];
            l->pivots[j][lane] = negated ? l->prime[lane] - negated : 0;
            inverse[lane] = negated ? inverse_modulo(negated, l->prime[lane]) : 0;
            found[lane] = (int32_t)reduced(l, (uint64_t)found[lane] * l->pivots[j][lane], lane);
            l->column[j][lane] = 0;
        }
        for (size_t entry = pattern->start[j]; entry < pattern->start[j + 1]; entry++)
            for (int lane = 0; lane < PRIMES; lane++) {
                uint64_t *sum = &l->column[pattern->rows[entry]][lane];
                l->entries[entry][lane] = reduced(l, *sum * inverse[lane], lane);
                *sum = 0;
            }
        wait_for_next_row(l, j, pattern->start[j]);
    }
    return true;
}

status VARIANT(count_spanning_trees)(arguments *input, int_list *result, pool *memory,
                                     watch *timer) {
    int n = number_in(input, "vertices", 1, INT32_MAX);
    size_t bytes = (size_t)number_in(input, "memory", 1, INT32_MAX) << 20;
    int_array primes = array_in(input, "primes", 2, 1 << PRIME_BITS);
    int_array weights = array_in(input, "weights", 0, 1 << PRIME_BITS);
    size_t kinds = primes.size ? weights.size / primes.size : 0;
    laplacian l = {.ends = array_in(input, "ends", 0, n - 1),
                   .kind = array_in(input, "kind", 0, (int64_t)kinds - 1)};
    if (input->faulty || l.ends.size != 2 * l.kind.size)
        return BAD_INPUT;
    size_t most_entries = bytes / (sizeof(residues) + sizeof *l.pattern.rows);
    status ordered = order_elimination(&l.pattern, n, l.ends, most_entries, memory, timer);
    if (ordered != OK)
        return ordered;
    l.first_half = POOL_NEW(memory, int32_t, n);
    l.next_half = POOL_NEW(memory, int32_t, l.ends.size);
    l.weights = POOL_NEW(memory, residues, kinds);
    l.entries = POOL_NEW(memory, residues, l.pattern.start[n]);
    l.pivots = POOL_NEW(memory, residues, n);
    l.column = POOL_NEW(memory, sums, n);
    l.first_waiting = POOL_NEW(memory, int32_t, n);
    l.next_waiting = POOL_NEW(memory, int32_t, n);
    l.cursor = POOL_NEW(memory, size_t, n);
    if (memory->failed)
        return NO_MEMORY;
    for (size_t half = 0; half < l.ends.size; half++) {
        l.next_half[half] = l.first_half[l.pattern.number[l.ends.at[half]]];
        l.first_half[l.pattern.number[l.ends.at[half]]] = (int32_t)half + 1;
    }
    bool connected = true; /* Only the last vertex of a component has no entries. */
    for (int j = 0; j < n - 1; j++)
        connected &= l.pattern.start[j] < l.pattern.start[j + 1];
    for (size_t first = 0; first < primes.size; first += PRIMES) {
        int32_t found[PRIMES] = {0};
        for (size_t lane = 0; lane < PRIMES; lane++) {
            size_t own = (first + lane) % primes.size;
            l.reciprocal[lane] = 1.0 / (l.prime[lane] = (uint32_t)primes.at[own]);
            for (size_t kind = 0; kind < kinds; kind++)
                l.weights[kind][lane] = (uint32_t)weights.at[own * kinds + kind] % l.prime[lane];
        }
        if (connected && !find_determinants(&l, found, timer))
            return STOPPED;
        for (size_t lane = 0; lane < PRIMES && first + lane < primes.size; lane++)
            list_push(result, found[lane] || !connected ? found[lane] : -1);
    }
    return OK;
}
