/* Zaichenko and Faradzhev's test: can permuting rows and columns enlarge a 0/1 matrix? */
#ifndef SATENUM_ROW_ORDERS_H
#define SATENUM_ROW_ORDERS_H

#include "bits.h"
#include "canon/canon.h"
#include "variant.h"

/* What the matrix's own row does to one column class. */
typedef struct {
    uint16_t ones;
    uint8_t keep_ones, keep_zeros; /* whether each part is a class at the next depth */
} class_split;

typedef struct {
    int class_count;
    word *classes;
    class_split *splits;
    int symmetry_count; /* the known automorphisms that fix the rows placed so far */
    uint8_t symmetries[MAX_ROWS];
} order_level;

typedef struct {
    int columns, words;
    const word *rows;
    int row_count;
    bool ties_only;
    int64_t effort;
    watch *timer;

    order_level *level;
    uint16_t *class_sums[2];
    uint8_t order[MAX_ROWS];
    uint8_t orbit[MAX_ROWS]; /* union-find, with the least row as the root */
    int generator_count;
    uint8_t (*generator)[MAX_ROWS], (*cycle_least)[MAX_ROWS];

    /* After BEATEN: with the rows in this order, row `better_at` is the first to differ. */
    uint8_t better[MAX_ROWS];
    int better_at;
    /* After CANONICAL: the product of these is the number of row automorphisms. */
    uint32_t orbit_size[MAX_ROWS];
} row_orders;

typedef enum {
    DECIDE,        /* whether the matrix is canonical, and if so its automorphisms */
    TRY_TO_BEAT,   /* gives up after some milliseconds, so CANONICAL promises nothing */
    AUTOMORPHISMS, /* of any matrix: larger orders are passed over like smaller ones */
} order_goal;

#define row_orders_init VARIANT(row_orders_init)
#define row_orders_test VARIANT(row_orders_test)

void row_orders_init(row_orders *, int rows, int columns, pool *);

/* Compares every order of the rows with the given one, the columns being sorted in both. No column
 * may have more than `column_sum` ones. */
verdict row_orders_test(row_orders *, const word *rows, int row_count, int column_sum, order_goal,
                        watch *);

#endif
