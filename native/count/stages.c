#include "count/stages.h"

#include <stdlib.h>

enum { LARGEST_SUM = (1 << 29) - 1, MOST_ENTRIES = 20 * 1000 * 1000 /* of all stages together */ };

typedef struct {
    stages *s;
    int_array first_term, variables, coefficients, low, high;
    int32_t *form_of_sum;
    int next_sum;
    /* Scratch space. `entry_of` is by form, and is 1 more than its entry in the present stage. */
    int32_t *entry_of, *row_form, *rows_into;
    stage_row *rows;
    entry *entries;
    pool *memory;
} planner;

/* Numbers the forms, so that equal ones have one number. */
static status find_forms(planner *p, int sums) {
    stages *s = p->s;
    size_t slots = 2 * p->variables.size + 1;
    int32_t *slot = POOL_NEW(p->memory, int32_t, slots);
    s->forms = POOL_NEW(p->memory, form, p->variables.size + 1);
    p->form_of_sum = POOL_NEW(p->memory, int32_t, sums);
    if (p->memory->failed)
        return NO_MEMORY;
    s->forms[s->form_count++].variable = s->variables;
    for (int sum = 0; sum < sums; sum++) {
        int rest = 0;
        for (int term = p->first_term.at[sum + 1] - 1; term >= p->first_term.at[sum]; term--) {
            int variable = p->variables.at[term], coefficient = p->coefficients.at[term];
            int64_t extreme = (int64_t)coefficient * s->most[variable];
            int64_t least = s->forms[rest].least + (extreme < 0 ? extreme : 0);
            int64_t most = s->forms[rest].most + (extreme > 0 ? extreme : 0);
            if (variable >= s->forms[rest].variable || !coefficient || most - least > LARGEST_SUM)
                return BAD_INPUT;
            form own = {variable, coefficient, rest, (int32_t)least, (int32_t)most};
            size_t place =
                (mix(mix((word)rest << 32 | (word)variable) + (word)coefficient) >> 8) % slots;
            while (slot[place] && memcmp(&s->forms[slot[place]], &own, sizeof own))
                place = (place + 1) % slots;
            if (!slot[place])
                s->forms[slot[place] = s->form_count++] = own;
            rest = slot[place];
        }
        int before = sum ? s->forms[p->form_of_sum[sum - 1]].variable : 0;
        if (!rest || s->forms[p->form_of_sum[sum] = rest].variable < before)
            return BAD_INPUT;
    }
    return OK;
}

static inline int clamped(int value, const form *f) {
    return min_int(max_int(value, f->least), f->most);
}

static inline interval shifted(interval ends, const form *before, const form *after) {
    return (interval){clamped(ends.low - (before->most - after->most), after),
                      clamped(ends.high - (before->least - after->least), after)};
}

/* Passes over the row's terms in the stage, and lets the entry of what is left take it in. */
static void follow_row(planner *p, stage *now, int row, entry own) {
    const form *forms = p->s->forms;
    int after = p->row_form[row] = own.form;
    while (forms[after].variable < now->stop)
        now->first_term[forms[after].variable - now->first + 1]++, after = forms[after].rest;
    p->rows[row].target = -1;
    if (!after)
        return;
    interval lows = shifted(own.lows, forms + own.form, forms + after);
    interval highs = shifted(own.highs, forms + own.form, forms + after);
    if (!p->entry_of[after]) {
        p->entries[now->entry_count] = (entry){.form = after, .lows = lows, .highs = highs};
        p->rows_into[now->entry_count] = 0;
        p->entry_of[after] = ++now->entry_count;
    }
    entry *e = &p->entries[p->rows[row].target = p->entry_of[after] - 1];
    p->rows_into[p->rows[row].target]++;
    e->lows = (interval){max_int(e->lows.low, lows.low), max_int(e->lows.high, lows.high)};
    e->highs = (interval){min_int(e->highs.low, highs.low), min_int(e->highs.high, highs.high)};
    e->is_exact |= own.is_exact;
}

static inline int bits_for(interval values) {
    return values.high > values.low ? 32 - __builtin_clz((unsigned)(values.high - values.low)) : 0;
}

/* The first bit of a key is always set, and no code lies in two words. */
static void lay_out_key(planner *p, stage *now) {
    int place = 1;
    for (entry *e = p->entries; e < p->entries + now->entry_count; e++) {
        if (e->is_exact)
            e->lows = e->highs = (interval){max_int(e->lows.low, e->highs.low),
                                            min_int(e->lows.high, e->highs.high)};
        e->low_bits = bits_for(e->lows);
        e->bits = e->low_bits + (e->is_exact ? 0 : bits_for(e->highs));
        place = place % 64 + e->bits > 64 ? place + 64 - place % 64 : place;
        e->word = e->bits ? place / 64 : 0, e->shift = place % 64;
        place += e->bits, now->bits += e->bits;
        p->entry_of[e->form] = 0;
    }
    now->words = (place + 63) / 64;
}

static int by_target(const void *one, const void *other) {
    const stage_row *a = one, *b = other;
    return a->target != b->target ? a->target - b->target : a->source - b->source;
}

/* While the rows are sorted, `source` is a row's number. A new sum comes after all entries. */
static void list_rows(planner *p, stage *now, int rows) {
    const form *forms = p->s->forms;
    for (int row = 0; row < rows; row++) {
        stage_row own = p->rows[row];
        bool is_untouched = forms[p->row_form[row]].variable >= now->stop;
        if (is_untouched && p->rows_into[own.target] == 1)
            now->copies[now->copy_count] = own,
            now->copy_count += now->entries[own.target].bits > 0;
        else
            now->rows[now->row_count++] = own;
    }
    qsort(now->rows, (size_t)now->row_count, sizeof *now->rows, by_target);
    int32_t *next_term = p->rows_into; /* which is no longer needed */
    memcpy(next_term, now->first_term, (size_t)(now->stop - now->first) * sizeof *next_term);
    for (int row = 0; row < now->row_count; row++) {
        stage_row *own = &now->rows[row];
        for (const form *f = forms + p->row_form[own->source]; f->variable < now->stop;
             f = forms + f->rest)
            now->terms[next_term[f->variable - now->first]++] =
                (stage_term){row, f->coefficient, {forms[f->rest].least, forms[f->rest].most}};
        own->source = own->source < now[-1].entry_count ? own->source : -1;
    }
}

static status plan_stage(planner *p, stage *now, int sums) {
    const stages *s = p->s;
    int rows = 0, size = now->stop - now->first;
    if (!(now->first_term = POOL_NEW(p->memory, int32_t, size + 1)))
        return NO_MEMORY;
    for (; rows < now[-1].entry_count; rows++) {
        p->rows[rows].source = rows;
        follow_row(p, now, rows, now[-1].entries[rows]);
    }
    for (int sum; (sum = p->next_sum) < sums && s->forms[p->form_of_sum[sum]].variable < now->stop;
         p->next_sum++, rows++) {
        int low = p->low.at[sum], high = p->high.at[sum];
        p->rows[rows] = (stage_row){.source = rows, .given = {low, high}};
        follow_row(p, now, rows,
                   (entry){.form = p->form_of_sum[sum],
                           .lows = {low, low},
                           .highs = {high, high},
                           .is_exact = low == high});
    }
    lay_out_key(p, now);
    for (int i = 0; i < size; i++) {
        now->first_term[i + 1] += now->first_term[i];
        now->growth_bits += bits_for((interval){0, s->most[now->first + i]});
    }
    now->entries = POOL_NEW(p->memory, entry, now->entry_count);
    now->rows = POOL_NEW(p->memory, stage_row, min_int(rows, 2 * now->first_term[size]));
    now->copies = POOL_NEW(p->memory, stage_row, now[-1].entry_count);
    now->terms = POOL_NEW(p->memory, stage_term, now->first_term[size]);
    if (p->memory->failed)
        return NO_MEMORY;
    memcpy(now->entries, p->entries, (size_t)now->entry_count * sizeof *now->entries);
    list_rows(p, now, rows);
    return OK;
}

status read_stages(stages *s, arguments *input, pool *memory, watch *timer) {
    int_array most = array_in(input, "most", 1, LARGEST_SUM);
    int_array stops = array_in(input, "stages", 1, (int64_t)most.size);
    *s = (stages){.variables = (int)most.size, .count = (int)stops.size, .most = most.at};
    planner p = {.s = s, .memory = memory};
    p.variables = array_in(input, "variables", 0, s->variables - 1);
    p.coefficients = array_in(input, "coefficients", -LARGEST_SUM, LARGEST_SUM);
    p.first_term = array_in(input, "first_term", 0, (int64_t)p.variables.size);
    p.low = array_in(input, "low", -LARGEST_SUM, LARGEST_SUM);
    p.high = array_in(input, "high", -LARGEST_SUM, LARGEST_SUM);
    int sums = (int)p.low.size;
    if (input->faulty || p.coefficients.size != p.variables.size || p.high.size != p.low.size ||
        p.first_term.size != p.low.size + 1 ||
        (s->count ? stops.at[s->count - 1] : 0) != s->variables)
        return BAD_INPUT;
    status result = find_forms(&p, sums);
    p.entry_of = POOL_NEW(memory, int32_t, s->form_count);
    p.row_form = POOL_NEW(memory, int32_t, sums);
    p.rows_into = POOL_NEW(memory, int32_t, sums + s->variables);
    p.rows = POOL_NEW(memory, stage_row, sums);
    p.entries = POOL_NEW(memory, entry, sums);
    stage *before = POOL_NEW(memory, stage, s->count + 1);
    if (result != OK || memory->failed)
        return result != OK ? result : NO_MEMORY;
    before->words = 1;
    s->at = before + 1;
    for (int i = 0, entries = 0; i < s->count && result == OK; i++) {
        stage *now = &s->at[i];
        now->first = now[-1].stop, now->stop = stops.at[i];
        result = now->first < now->stop ? plan_stage(&p, now, sums) : BAD_INPUT;
        if ((entries += now->entry_count) > MOST_ENTRIES)
            return NO_MEMORY;
        if (must_stop(timer, 300 + 40 * now->entry_count))
            return STOPPED;
    }
    return result;
}
