/* Counts the solutions in whole numbers of bounds on sums, by merging states after each stage.
 *
 * Arguments: those of stages.h, relabel.h and layers.h. The label of a step has the values of the
 * stage's variables, with the first in the lowest bits. */
#include "count/layers.h"
#include "count/relabel.h"

enum { WORTH_RELABELLING = 4 }; /* From fewer states, the preparation costs more than it saves. */

typedef struct {
    machine machine;
    stages stages;
    relabeller *relabeller;
    const stage *now;
    interval *left; /* by row: what its undecided terms must add up to */
    word *copied, *key;
    watch *timer;
} sums_machine;

/* Writes the state after the stage, unless two rows with one form contradict each other. */
static void emit_state(sums_machine *m, word label, sink *to) {
    const stage *now = m->now;
    set_copy(m->key, m->copied, now->words);
    for (int row = 0; row < now->row_count;) {
        int target = now->rows[row].target;
        if (target < 0) {
            row++;
            continue;
        }
        const entry *e = now->entries + target;
        int low = e->lows.low, high = e->highs.high;
        for (; row < now->row_count && now->rows[row].target == target; row++)
            low = max_int(low, m->left[row].low), high = min_int(high, m->left[row].high);
        if (low > high)
            return;
        word upper = e->is_exact ? 0 : (word)(high - e->highs.low) << e->low_bits;
        m->key[e->word] |= ((word)(low - e->lows.low) | upper) << e->shift;
    }
    emit(to, m->key, label);
}

static inline int divided_down(int a, int positive) {
    return positive == 1 ? a : a / positive - (a % positive < 0);
}

static inline void subtract(sums_machine *m, const stage_term *first, const stage_term *stop,
                            int value) {
    for (const stage_term *t = first; value && t < stop; t++)
        m->left[t->row].low -= t->coefficient * value,
            m->left[t->row].high -= t->coefficient * value;
}

/* Tries each value of a variable with which every row can still be met. */
static void decide(sums_machine *m, int variable, word label, int label_bits, sink *to) {
    const stage *now = m->now;
    if (variable == now->stop) {
        emit_state(m, label, to);
        return;
    }
    const stage_term *first = now->terms + now->first_term[variable - now->first];
    const stage_term *stop = now->terms + now->first_term[variable - now->first + 1];
    int most = m->stages.most[variable], low = 0, high = most;
    for (const stage_term *t = first; t < stop; t++) {
        int least = m->left[t->row].low - t->rest.high,
            greatest = m->left[t->row].high - t->rest.low;
        int size = abs(t->coefficient);
        low = max_int(low, -divided_down(t->coefficient > 0 ? -least : greatest, size));
        high = min_int(high, divided_down(t->coefficient > 0 ? greatest : -least, size));
    }
    if (must_stop(m->timer, 10 + 3 * (stop - first)))
        to->outcome = STOPPED;
    int applied = 0, bits_after = label_bits + 32 - __builtin_clz((unsigned)most);
    for (int value = low; value <= high && to->outcome == OK; applied = value++) {
        subtract(m, first, stop, value - applied);
        decide(m, variable + 1, label | (word)value << (label_bits & 63), bits_after, to);
    }
    subtract(m, first, stop, -applied);
}

static void expand(machine *base, const word *key, sink *to) {
    sums_machine *m = (sums_machine *)base;
    const stage *now = m->now;
    const entry *before = now[-1].entries;
    set_clear(m->copied, now->words);
    m->copied[0] = 1;
    for (const stage_row *copy = now->copies; copy < now->copies + now->copy_count; copy++) {
        const entry *e = now->entries + copy->target;
        m->copied[e->word] |= code_in(before + copy->source, key) << e->shift;
    }
    for (int row = 0; row < now->row_count; row++) {
        m->left[row] = now->rows[row].given;
        if (now->rows[row].source < 0)
            continue;
        const entry *e = before + now->rows[row].source;
        word code = code_in(e, key);
        int low = e->lows.low + (int)(code & (bit(e->low_bits) - 1));
        m->left[row] =
            (interval){low, e->is_exact ? low : e->highs.low + (int)(code >> e->low_bits)};
    }
    m->timer->budget -= 2 * now[-1].entry_count;
    decide(m, now->first, 0, 0, to);
}

static void relabel(machine *base, word *key) {
    VARIANT(relabel_state)(((sums_machine *)base)->relabeller, key);
}

static status open_step(machine *base, int step, size_t states, int *words_before) {
    sums_machine *m = (sums_machine *)base;
    const stage *now = m->now = &m->stages.at[step];
    *words_before = now[-1].words;
    base->words = now->words, base->growth_bits = now->growth_bits;
    bool is_worth = states >= WORTH_RELABELLING || now->growth_bits > 4;
    base->relabel = is_worth && VARIANT(relabeller_open)(m->relabeller, now) ? relabel : NULL;
    return must_stop(m->timer, 5000 + 500 * now->entry_count) ? STOPPED : OK;
}

status VARIANT(count_solutions_of_sums)(arguments *input, int_list *out, pool *memory,
                                        watch *timer) {
    sums_machine m = {.timer = timer};
    status result = read_stages(&m.stages, input, memory, timer);
    if (result != OK)
        return result;
    int rows = 0, words = 1;
    for (int i = 0; i < m.stages.count; i++)
        rows = max_int(rows, m.stages.at[i].row_count),
        words = max_int(words, m.stages.at[i].words);
    m.left = POOL_NEW(memory, interval, rows);
    m.copied = POOL_NEW(memory, word, words), m.key = POOL_NEW(memory, word, words);
    if (!(m.relabeller = VARIANT(relabeller_new)(&m.stages, input, memory)))
        return memory->failed ? NO_MEMORY : BAD_INPUT;
    m.machine = (machine){.steps = m.stages.count,
                          .start = &(word){1},
                          .words = 1,
                          .expand = expand,
                          .open_step = open_step};
    result = VARIANT(run_machine)(&m.machine, input, out, timer);
    VARIANT(relabeller_close)(m.relabeller);
    return result;
}

/* Takes the arguments of stages.h alone. The result is the bits of a state after each stage. */
status VARIANT(measure_states)(arguments *input, int_list *out, pool *memory, watch *timer) {
    stages s;
    status result = read_stages(&s, input, memory, timer);
    for (int i = 0; result == OK && i < s.count; i++)
        list_push(out, s.at[i].bits);
    return result;
}
