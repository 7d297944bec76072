/* Kirchhoff's determinant, the number of spanning trees, modulo each of some primes.
 *
 * Arguments: `vertices`, the two `ends` of each edge, `primes`, and the `memory` limit in MiB.
 * Result: a residue for each prime, or -1 where a pivot vanished and another prime is needed.
 *
 * Numbered in the reverse order of a breadth-first search, a sparse graph's Laplacian has short
 * rows, and elimination stays within them. The last row and column are left out. */
#include "bits.h"
#include "common.h"
#include "variant.h"

enum { UNREDUCED_TERMS = 255 }; /* products of two residues that fit 64 bits, with one more term */

typedef struct {
    int n;
    int_array ends;
    int32_t *number;
    int32_t *first;    /* the first column that each row keeps */
    size_t *diagonal;  /* where each row ends in `entries` */
    uint32_t *entries; /* the lower triangle */
    uint32_t *scaled;  /* the row being reduced, times the pivots */
} laplacian;

/* Sets `number`, and returns false if the graph is not connected. The second search starts where
 * the first one ended, which is near an end of the graph. */
static bool number_vertices(laplacian *l, int32_t *head, int32_t *next, int32_t *queue) {
    for (size_t half = 0; half < l->ends.size; half++) {
        next[half] = head[l->ends.at[half]];
        head[l->ends.at[half]] = (int32_t)half + 1;
    }
    int size = 1;
    for (int pass = 0; pass < 2; pass++) {
        memset(l->number, UINT8_MAX, (size_t)l->n * sizeof *l->number);
        l->number[queue[0] = queue[size - 1]] = l->n - 1;
        size = 1;
        for (int i = 0; i < size; i++)
            for (int half = head[queue[i]]; half; half = next[half - 1]) {
                int other = l->ends.at[(half - 1) ^ 1];
                if (l->number[other] < 0) {
                    queue[size++] = other;
                    l->number[other] = l->n - size;
                }
            }
    }
    return size == l->n;
}

/* Indexed by the column, less that of the diagonal. */
static inline uint32_t *row_end(const laplacian *l, int row) {
    return l->entries + l->diagonal[row];
}

static uint32_t dot(const uint32_t *a, const uint32_t *b, int length, uint32_t prime) {
    uint64_t sum = 0;
    for (int start = 0; start < length; start += UNREDUCED_TERMS) {
        for (int i = start, stop = min_int(length, start + UNREDUCED_TERMS); i < stop; i++)
            sum += (uint64_t)a[i] * b[i];
        sum %= prime;
    }
    return (uint32_t)sum;
}

static inline uint32_t minus(uint32_t a, uint32_t b, uint32_t prime) {
    return a >= b ? a - b : a + prime - b;
}

static void fill(laplacian *l, uint32_t prime) {
    memset(l->entries, 0, (l->diagonal[l->n - 1] + 1) * sizeof *l->entries);
    for (size_t half = 0; half < l->ends.size; half++) {
        int row = l->number[l->ends.at[half]], column = l->number[l->ends.at[half ^ 1]];
        uint32_t *end = row_end(l, row);
        if (column != row)
            *end = minus(*end, prime - 1, prime);
        if (column < row)
            end[column - row] = minus(end[column - row], 1, prime);
    }
}

/* LDL' row by row, leaving the inverses of the pivots on the diagonal. */
static int32_t determinant(laplacian *l, uint32_t prime, watch *timer) {
    fill(l, prime);
    uint64_t product = 1;
    for (int i = 0; i < l->n - 1; i++) {
        uint32_t *row = row_end(l, i);
        for (int j = l->first[i]; j <= i; j++) {
            int start = max_int(l->first[i], l->first[j]);
            uint32_t known = dot(l->scaled + start, row_end(l, j) + (start - j), j - start, prime);
            l->scaled[j] = minus(row[j - i], known, prime);
            if (j < i)
                row[j - i] = (uint32_t)((uint64_t)l->scaled[j] * *row_end(l, j) % prime);
            if (must_stop(timer, 20 + (j - start) / 2))
                return -1;
        }
        if (!l->scaled[i])
            return -1;
        product = product * l->scaled[i] % prime;
        *row = inverse_modulo(l->scaled[i], prime);
    }
    return (int32_t)product;
}

status VARIANT(count_spanning_trees)(arguments *input, int_list *result, pool *memory,
                                     watch *timer) {
    int n = number_in(input, "vertices", 1, INT32_MAX);
    int mebibytes = number_in(input, "memory", 1, INT32_MAX);
    int_array ends = array_in(input, "ends", 0, n - 1);
    int_array primes = array_in(input, "primes", 2, 1 << PRIME_BITS);
    if (input->faulty || ends.size % 2)
        return BAD_INPUT;
    laplacian l = {n,
                   ends,
                   POOL_NEW(memory, int32_t, n),
                   POOL_NEW(memory, int32_t, n),
                   POOL_NEW(memory, size_t, n),
                   NULL,
                   POOL_NEW(memory, uint32_t, n)};
    int32_t *head = POOL_NEW(memory, int32_t, n), *next = POOL_NEW(memory, int32_t, ends.size);
    if (memory->failed)
        return NO_MEMORY;
    bool connected = number_vertices(&l, head, next, l.first);
    if (connected) {
        for (int row = 0; row < n; row++)
            l.first[row] = row;
        for (size_t half = 0; half < ends.size; half++) {
            int32_t *first = &l.first[l.number[ends.at[half]]];
            *first = min_int(*first, l.number[ends.at[half ^ 1]]);
        }
        for (int row = 1; row < n; row++)
            l.diagonal[row] = l.diagonal[row - 1] + (size_t)(row - l.first[row] + 1);
        if (l.diagonal[n - 1] * sizeof *l.entries >> 20 >= (size_t)mebibytes ||
            !(l.entries = POOL_NEW(memory, uint32_t, l.diagonal[n - 1] + 1)))
            return NO_MEMORY;
    }
    for (size_t i = 0; i < primes.size && !timer->stopped; i++)
        list_push(result, connected ? determinant(&l, (uint32_t)primes.at[i], timer) : 0);
    return timer->stopped ? STOPPED : OK;
}
