/* A model for CP-SAT as text, which it parses far faster than Python could build it. See rows.h. */
#include <stdlib.h>
#include <string.h>

#include "cpsat/rows.h"

typedef struct {
    int_list *result;
    char waiting[sizeof(int32_t)]; /* the letters that do not yet fill a number of the result */
    size_t count;
} text;

static void put(text *out, const char *letters) {
    for (; *letters; letters++) {
        out->waiting[out->count++] = *letters;
        if (out->count == sizeof out->waiting) {
            int32_t number;
            memcpy(&number, out->waiting, sizeof number);
            list_push(out->result, number);
            out->count = 0;
        }
    }
}

/* An item of a list, which has a comma before it unless it is the first. */
static void put_item(text *out, int64_t number, bool first) {
    char digits[24] = {0}, *start = digits + sizeof digits - 1;
    for (int64_t left = llabs(number); left || !*start; left /= 10)
        *--start = (char)('0' + left % 10);
    if (number < 0)
        *--start = '-';
    if (!first)
        *--start = ',';
    put(out, start);
}

/* Drops the terms beyond the horizon, and returns the weight of the others. */
static int64_t relax(bound_row *to, const bound_row *row, const int32_t *level, int horizon) {
    int64_t length = row->length, low = row->low, high = row->high, total = 0, kept = 0;
    for (const term *t = row->terms; t < row->terms + length; t++) {
        if (level[llabs(t->literal)] > horizon) {
            low -= t->weight;
        } else {
            total += t->weight;
            to->terms[kept++] = *t;
        }
    }
    *to = (bound_row){kept, low, high};
    return total;
}

/* `number` has CP-SAT's number of each variable, plus one. */
static void put_row(text *out, const bound_row *row, int64_t total, const int32_t *number) {
    bool is_clause = row->low == 1 && row->high >= total;
    put(out, is_clause ? "constraints{bool_or{literals:[" : "constraints{linear{vars:[");
    int64_t negated = 0;
    for (const term *t = row->terms; t < row->terms + row->length; t++) {
        int32_t own = number[llabs(t->literal)];
        put_item(out, is_clause && t->literal < 0 ? -own : own - 1, t == row->terms);
        negated += t->literal < 0 ? t->weight : 0;
    }
    if (!is_clause) {
        put(out, "]coeffs:[");
        for (const term *t = row->terms; t < row->terms + row->length; t++)
            put_item(out, t->literal < 0 ? -t->weight : t->weight, t == row->terms);
        put(out, "]domain:[");
        put_item(out, row->low - negated, true);
        put_item(out, row->high - negated, false);
    }
    put(out, "]}}");
}

status write_question(arguments *input, int_list *result, pool *memory, watch *timer) {
    int_array level = array_in(input, "level", 0, INT32_MAX);
    int variables = (int)level.size - 1, horizon = number_in(input, "horizon", 0, INT32_MAX);
    int_array asked = array_in(input, "asked", 1, variables);
    int32_t *number = POOL_NEW(memory, int32_t, variables + 1), count = 0;
    row_list rows;
    if (!read_rows(&rows, input, variables, memory) || !number)
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    for (size_t i = 0; i < asked.size; i++)
        number[asked.at[i]] = ++count;
    text out = {.result = result};
    for (bound_row *row = rows.first, *next; row < rows.end; row = next) {
        next = next_row(row);
        int64_t total = relax(row, row, level.at, horizon);
        if (must_stop(timer, 10 + 20 * row->length))
            return STOPPED;
        if (row->low <= 0 && row->high >= total)
            continue;
        for (const term *t = row->terms; t < row->terms + row->length; t++)
            if (!number[llabs(t->literal)])
                number[llabs(t->literal)] = ++count;
        put_row(&out, row, total, number);
    }
    for (int i = 0; i < count; i++)
        put(&out, "variables{domain:[0,1]}");
    /* The cells are decided in order, with ones first. */
    put(&out, "search_strategy{domain_reduction_strategy:SELECT_MAX_VALUE variables:[");
    for (size_t i = 0; i < asked.size; i++)
        put_item(&out, (int64_t)i, !i);
    put(&out, "]}   ");
    return result->failed ? NO_MEMORY : OK;
}
