/* Forms of 0/1 matrices that are equal exactly for isomorphic relations.
 *
 * Arguments: the number of `vertices`, and the `matrices` as bits, row after row and from the
 * lowest bit of a number on. Each matrix starts a new number. The result has the forms in the same
 * way. */
#include <stdlib.h>

#include "graph/canonical_order.h"
#include "graph/small_graph.h"

static void read_rows(const int32_t *numbers, int n, word *rows) {
    word bits = 0;
    for (int vertex = 0, held = 0; vertex < n; vertex++) {
        rows[vertex] = 0;
        for (int got = 0, taken; got < n; got += taken, held -= taken, bits >>= taken) {
            if (!held)
                bits = (uint32_t)*numbers++, held = 32;
            taken = min_int(n - got, held);
            rows[vertex] |= (bits & (bit(taken) - 1)) << got;
        }
    }
}

static void write_rows(const word *rows, int n, int_list *numbers) {
    word bits = 0;
    int held = 0;
    for (int vertex = 0; vertex < n; vertex++)
        for (int put = 0; put < n; put += 32) {
            bits |= (word)(uint32_t)(rows[vertex] >> put) << held;
            if ((held += min_int(n - put, 32)) >= 32) {
                list_push(numbers, (int32_t)(uint32_t)bits);
                bits >>= 32, held -= 32;
            }
        }
    if (held)
        list_push(numbers, (int32_t)(uint32_t)bits);
}

/* Each of the next two replaces the rows by their form. False means that it was halted. */

static bool relabel_in_lanes(word *rows, int n, int_list *places, watch *timer) {
    small_graph g = with_rows(rows, n);
    if (must_stop(timer, 100) || !best_orders(&g, places, timer))
        return false;
    lanes place = {0};
    for (int vertex = 0; vertex < n; vertex++)
        place |= every_lane((unsigned)places->at[vertex]) & (LANE_NUMBERS == (int16_t)vertex);
    lanes form = relabelled(&g, place);
    for (int vertex = 0; vertex < n; vertex++)
        rows[vertex] = (uint16_t)form[vertex];
    return true;
}

typedef struct {
    int32_t loops[MAX_VERTICES], first[MAX_VERTICES + 1];
    int32_t head[MAX_VERTICES * MAX_VERTICES], label[MAX_VERTICES * MAX_VERTICES];
    order_search search;
} arc_lists;

static bool relabel_by_lists(word *rows, int n, arc_lists *a, watch *timer) {
    word columns[MAX_VERTICES] = {0}, form[MAX_VERTICES] = {0};
    for (int vertex = 0; vertex < n; vertex++)
        FOR_EACH(other, rows[vertex])
    columns[other] |= bit(vertex);
    for (int vertex = 0, arc = 0; vertex < n; a->first[++vertex] = arc) {
        a->loops[vertex] = rows[vertex] >> vertex & 1;
        FOR_EACH(other, (rows[vertex] | columns[vertex]) & ~bit(vertex)) {
            a->head[arc] = (int32_t)other;
            a->label[arc++] =
                (int32_t)(2 * (rows[vertex] >> other & 1) + (columns[vertex] >> other & 1));
        }
    }
    if (!order_search_run(&a->search, timer))
        return false;
    const int32_t *order = a->search.tree.first_leaf;
    word moved[MAX_VERTICES];
    for (int place = 0; place < n; place++)
        moved[order[place]] = bit(place);
    for (int place = 0; place < n; place++)
        FOR_EACH(other, rows[order[place]])
    form[place] |= moved[other];
    set_copy(rows, form, n);
    return true;
}

status VARIANT(find_matrix_forms)(arguments *input, int_list *result, pool *memory, watch *timer) {
    int n = number_in(input, "vertices", 1, MAX_VERTICES);
    size_t numbers = (size_t)(n * n + 31) / 32;
    int_array matrices = array_in(input, "matrices", ANY_VALUE);
    if (input->faulty || matrices.size % numbers)
        return BAD_INPUT;
    arc_lists *a = n > LANES ? POOL_NEW(memory, arc_lists, 1) : NULL;
    status outcome = memory->failed ? NO_MEMORY : OK;
    if (a) {
        given_graph empty = {
            {a->loops, (size_t)n}, {a->first, (size_t)n + 1}, {a->head, 0}, {a->label, 0}};
        outcome = order_search_open(&a->search, empty, n, memory);
    }
    int_list places = {0};
    for (size_t at = 0; at < matrices.size && outcome == OK; at += numbers) {
        word rows[MAX_VERTICES];
        read_rows(matrices.at + at, n, rows);
        if (!(a ? relabel_by_lists(rows, n, a, timer) : relabel_in_lanes(rows, n, &places, timer)))
            outcome = why_halted(timer);
        write_rows(rows, n, result);
    }
    free(places.at);
    free(a ? a->search.generators.at : NULL);
    return outcome;
}
