/* Unit propagation on rows, and the smaller model that it leaves. See rows.h. */
#include <stdlib.h>
#include <string.h>

#include "cpsat/rows.h"

typedef struct {
    row_list rows;
    int variables;
    uint8_t *truth; /* by literal, so that it has negative indices too */
    int32_t *alias; /* by variable: an equivalent literal of an earlier one, or 0 */
} simplifier;

bool read_rows(row_list *rows, arguments *input, int variables, pool *memory) {
    int_array given = array_in(input, "rows", ANY_VALUE);
    size_t size = given.size / 2;
    int64_t *numbers = POOL_NEW(memory, int64_t, size + 1);
    if (input->faulty || !numbers)
        return false;
    if (size)
        memcpy(numbers, given.at, size * sizeof *numbers);
    *rows = (row_list){(bound_row *)(void *)numbers, (bound_row *)(void *)(numbers + size)};
    FOR_EACH_ROW(row, *rows) {
        int64_t room = numbers + size - (int64_t *)(void *)row - 3;
        if (room < 0 || row->length < 0 || row->length > room / 2)
            return false;
        for (const term *t = row->terms; t < row->terms + row->length; t++)
            if (!t->literal || t->literal < -variables || t->literal > variables || t->weight < 1)
                return false;
    }
    return true;
}

static inline void make_true(uint8_t *truth, int64_t literal) {
    truth[literal] = 1;
    truth[-literal] = 0;
}

/* Sweeps over the rows until nothing more follows. False means a contradiction, or a stop. */
static bool propagate(const simplifier *s, uint8_t *truth, watch *timer) {
    for (bool changed = true; changed;) {
        changed = false;
        FOR_EACH_ROW(row, s->rows) {
            int64_t least = 0, most = 0, heaviest = 0;
            const term *end = row->terms + row->length;
            for (const term *t = row->terms; t < end; t++) {
                uint8_t value = truth[t->literal];
                least += value == 1 ? t->weight : 0;
                most += value ? t->weight : 0;
                heaviest = value == UNSET && t->weight > heaviest ? t->weight : heaviest;
            }
            if (least > row->high || most < row->low || must_stop(timer, 4 + row->length))
                return false;
            if (least + heaviest <= row->high && most - heaviest >= row->low)
                continue;
            for (const term *t = row->terms; t < end; t++) {
                if (truth[t->literal] == UNSET && least + t->weight > row->high)
                    make_true(truth, -t->literal);
                else if (truth[t->literal] == UNSET && most - t->weight < row->low)
                    make_true(truth, t->literal);
            }
            changed = true;
        }
    }
    return true;
}

static inline int64_t unaliased(const simplifier *s, int64_t literal) {
    for (int32_t other; (other = s->alias[llabs(literal)]);)
        literal = literal > 0 ? other : -other;
    return literal;
}

/* Leaves out what the values decide, and the rows that can no longer fail. Terms on one variable
 * are merged. `place` has a zero for each variable, before and after. */
static void compact(simplifier *s, int32_t *place) {
    bound_row *to = s->rows.first;
    for (bound_row *row = to, *next; row < s->rows.end; row = next) {
        next = next_row(row);
        int64_t length = row->length, low = row->low, high = row->high;
        int64_t certain = 0, total = 0, kept = 0;
        const term *terms = row->terms;
        for (int64_t i = 0; i < length; i++) {
            term t = {unaliased(s, terms[i].literal), terms[i].weight};
            int32_t *own = place + llabs(t.literal);
            if (s->truth[t.literal] != UNSET) {
                certain += s->truth[t.literal] * t.weight;
            } else if (!*own) {
                to->terms[kept] = t;
                *own = (int32_t)++kept;
            } else if (to->terms[*own - 1].literal == t.literal) {
                to->terms[*own - 1].weight += t.weight;
            } else { /* Of a literal and its negation, exactly one is true. */
                term *other = to->terms + *own - 1;
                certain += t.weight < other->weight ? t.weight : other->weight;
                *other = (term){t.weight < other->weight ? other->literal : t.literal,
                                llabs(t.weight - other->weight)};
            }
        }
        length = 0;
        for (int64_t i = 0; i < kept; i++) {
            term t = to->terms[length] = to->terms[i];
            place[llabs(t.literal)] = 0;
            total += t.weight;
            length += t.weight > 0;
        }
        to->length = length;
        to->low = low - certain;
        to->high = high - certain;
        if (to->low > 0 || to->high < total)
            to = next_row(to);
    }
    s->rows.end = to;
}

static inline bool is_binary_clause(const bound_row *row) {
    return row->length == 2 && row->low == 1 && row->high >= 2 && row->terms[0].weight == 1 &&
           row->terms[1].weight == 1;
}

/* A gate with one input left is that input, which shows as two opposite binary clauses. A cell is
 * never replaced, since it may be asked for. This finds most such pairs, and need not find all. */
static void find_aliases(simplifier *s, int cells, pool *memory) {
    int32_t *implied = POOL_NEW(memory, int32_t, 2 * s->variables + 1);
    if (!implied)
        return;
    implied += s->variables;
    FOR_EACH_ROW(row, s->rows) {
        if (!is_binary_clause(row))
            continue;
        bool second_is_later = llabs(row->terms[1].literal) > llabs(row->terms[0].literal);
        int32_t late = (int32_t)row->terms[second_is_later].literal;
        int32_t early = (int32_t)row->terms[!second_is_later].literal;
        if (abs(late) > cells && implied[late] == -early)
            s->alias[abs(late)] = late > 0 ? -early : early;
        implied[-late] = early;
    }
}

/* While one value of the first open cell leads to a contradiction, the cell takes the other. That
 * is how a row of a design comes to cover the first column that is not yet full. */
static bool probe(simplifier *s, int_array order, uint8_t *trial, watch *timer) {
    size_t size = 2 * (size_t)s->variables + 1;
    for (const int32_t *cell = order.at; cell < order.at + order.size; cell++) {
        for (int sign = -1; sign <= 1 && s->truth[*cell] == UNSET; sign += 2) {
            memcpy(trial, s->truth - s->variables, size);
            make_true(trial + s->variables, sign * *cell);
            if (propagate(s, trial + s->variables, timer))
                continue;
            make_true(s->truth, -sign * *cell);
            if (timer->stopped || !propagate(s, s->truth, timer))
                return false;
        }
        if (s->truth[*cell] == UNSET)
            break;
    }
    return true;
}

status simplify_rows(arguments *input, int_list *result, pool *memory, watch *timer) {
    int_array values = array_in(input, "values", 0, UNSET);
    int variables = (int)values.size - 1;
    int_array order = array_in(input, "order", 1, variables);
    if (input->faulty || variables < 0)
        return BAD_INPUT;
    simplifier s = {.variables = variables, .alias = POOL_NEW(memory, int32_t, variables + 1)};
    uint8_t *truth = POOL_NEW(memory, uint8_t, 2 * variables + 1);
    uint8_t *trial = POOL_NEW(memory, uint8_t, 2 * variables + 1);
    int32_t *place = POOL_NEW(memory, int32_t, variables + 1);
    if (!read_rows(&s.rows, input, variables, memory) || memory->failed)
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    s.truth = truth + variables;
    for (int v = 1; v <= variables; v++) {
        s.truth[v] = (uint8_t)values.at[v];
        s.truth[-v] = values.at[v] == UNSET ? UNSET : !values.at[v];
    }
    bool holds = propagate(&s, s.truth, timer);
    if (holds) {
        compact(&s, place);
        holds = probe(&s, order, trial, timer);
    }
    if (!holds)
        return timer->stopped ? STOPPED : OK;
    compact(&s, place);
    find_aliases(&s, (int)order.size, memory);
    compact(&s, place);
    for (int v = 0; v <= variables; v++)
        list_push(result, s.truth[v]);
    for (const char *at = (char *)s.rows.first; at < (char *)s.rows.end; at += sizeof(int32_t)) {
        int32_t half;
        memcpy(&half, at, sizeof half);
        list_push(result, half);
    }
    return memory->failed || result->failed ? NO_MEMORY : OK;
}
