#include "search/laws/laws.h"

enum { NO, YES, OPEN };
enum { REGISTER_FIELDS = 3 + MAX_ARITY, INSTANCE_COST = 8 };

static inline int32_t slot_of(const law_register *r, const term *t) {
    int32_t slot = t->base + r[t->argument[0].from].value * t->argument[0].stride +
                   r[t->argument[1].from].value * t->argument[1].stride;
    for (int i = 2; i < t->arity; i++)
        slot += r[t->argument[i].from].value * t->argument[i].stride;
    return slot;
}

static inline void look_up(const laws *w, span terms) {
    law_register *r = w->registers;
    const int8_t *value = w->domains.value;
    for (const term **t = w->listed + terms.first, **end = t + terms.count; t < end; t++) {
        law_register *result = &r[(*t)->result];
        result->value = value[result->slot = slot_of(r, *t)];
    }
}

/* The places along a line whose entries may have one of these values. */
static inline word places_for(const domains *d, const line *l, word values) {
    word places = 0;
    if (!(values & (values - 1)) && l->distinct && (places = l->holders[lowest_bit(values)]))
        return places;
    for (int place = 0, slot = l->first_slot; place < l->length; place++, slot += l->stride)
        places |= (word)((d->domain[slot] & values) != 0) << place;
    return places;
}

/* An unknown term must have one of these values. If only one of its arguments is unknown, that must
 * in turn lead to an entry that allows them. */
static inline bool narrow(laws *w, int index, word values) {
    domains *d = &w->domains;
    for (;;) {
        int32_t slot = w->registers[index].slot;
        if (d->entry_at[slot] >= 0)
            return restrict_entry(d, slot, values);
        const line *l = d->line_at[slot];
        if (!l)
            return true;
        if (!(values = places_for(d, l, values)))
            return false;
        index = w->terms[index].argument[l->position].from;
    }
}

static inline bool equate(laws *, int left, int right);

/* Two unknown terms are equal. If they lie in one line whose values are distinct, they are at the
 * same place in it. */
static bool cancel(laws *w, const term *a, const term *b) {
    const law_register *r = w->registers;
    int position = -1;
    for (int i = 0; i < a->arity; i++) {
        int value = r[a->argument[i].from].value;
        if (value == UNKNOWN || value != r[b->argument[i].from].value) {
            if (position >= 0)
                return true;
            position = i;
        }
    }
    if (position < 0)
        return true;
    int from = a->argument[position].from;
    int32_t slot = r[a->result].slot - (r[from].value + 1) * a->argument[position].stride;
    return !w->domains.line_at[slot]->distinct || equate(w, from, b->argument[position].from);
}

static inline bool equate(laws *w, int left, int right) {
    int a = w->registers[left].value, b = w->registers[right].value;
    if (a == b)
        return a >= 0 || !w->has_distinct || w->terms[left].base != w->terms[right].base ||
               cancel(w, &w->terms[left], &w->terms[right]);
    return (a | b) < 0 && narrow(w, a < 0 ? left : right, bit(max_int(a, b)));
}

static inline bool separate(laws *w, int left, int right) {
    int a = w->registers[left].value, b = w->registers[right].value;
    if ((a & b) < 0 || (a | b) >= 0)
        return a != b || a == UNKNOWN;
    return narrow(w, a < 0 ? left : right, ~bit(max_int(a, b)));
}

static int64_t case_count(const laws *w, const formula *f) {
    int64_t count = f->parts.count;
    for (int i = 0; i < f->variables.count; i++)
        count *= w->registers[w->lists[f->variables.first + i]].size;
    return count;
}

/* Sets the registers for a case, and returns its formula. Cases must be taken in order. */
static inline const formula *enter_case(laws *w, const formula *f, int64_t number) {
    if (f->kind == FORMULA_AMONG)
        return &w->formulas[w->lists[f->parts.first + number]];
    for (int i = 0; i < f->variables.count; i++) {
        law_register *variable = &w->registers[w->lists[f->variables.first + i]];
        if (number && ++variable->value < variable->size)
            break;
        variable->value = 0;
    }
    look_up(w, f->terms);
    w->halted |= must_stop(w->timer, INSTANCE_COST);
    return &w->formulas[w->lists[f->parts.first]];
}

static int count_truth(laws *, const formula *);

static inline int truth(laws *w, const formula *f) {
    if (f->kind != FORMULA_EQUAL)
        return count_truth(w, f);
    const law_register *a = &w->registers[f->left], *b = &w->registers[f->right];
    if ((a->value | b->value) >= 0)
        return (a->value == b->value) ^ f->negated;
    if ((a->value & b->value) < 0)
        return OPEN;
    word domain = w->domains.domain[a->value < 0 ? a->slot : b->slot];
    return domain & bit(max_int(a->value, b->value)) ? OPEN : f->negated;
}

/* Narrows down how many cases are true, until that decides the formula or none is left. */
static inline int count_cases(laws *w, const formula *f, int64_t *least, int64_t *most) {
    int64_t count = *most = case_count(w, f);
    *least = 0;
    for (int64_t number = 0;; number++) {
        if (*least > f->right || *most < f->left)
            return f->negated;
        if (*least >= f->left && *most <= f->right)
            return !f->negated;
        if (number == count || w->halted)
            return OPEN;
        int found = truth(w, enter_case(w, f, number));
        *least += found == YES;
        *most -= found == NO;
    }
}

static int count_truth(laws *w, const formula *f) {
    int64_t least, most;
    return count_cases(w, f, &least, &most);
}

/* Draws the consequences of a formula's having this truth value. False means a conflict. */
static bool force(laws *w, const formula *f, bool wanted) {
    bool within = wanted != f->negated;
    if (f->kind == FORMULA_EQUAL)
        return within ? equate(w, f->left, f->right) : separate(w, f->left, f->right);
    int64_t least, most, low = f->left, high = f->right;
    int found = count_cases(w, f, &least, &most);
    if (found != OPEN)
        return found == wanted;
    if (!within && least >= low)
        low = high + 1, high = INT64_MAX;
    else if (!within && most <= high)
        high = low - 1, low = 0;
    else if (!within)
        return true;
    if (least < high && most > low)
        return true;
    for (int64_t number = 0, count = case_count(w, f); number < count && !w->halted; number++) {
        const formula *part = enter_case(w, f, number);
        if (truth(w, part) == OPEN && !w->halted && !force(w, part, most == low))
            return false;
    }
    return true;
}

static inline word allowed_values(laws *w, const step *s) {
    law_register *r = w->registers, *target = &r[s->target];
    switch (s->kind) {
    case STEP_EACH:
        return ~(word)0 >> (64 - target->size);
    case STEP_HOLDERS:
        target->value = UNKNOWN;
        const line *l = w->domains.line_at[slot_of(r, &w->terms[s->other])];
        return l ? l->holders[r[s->other].value] : 0; /* Another argument may be unknown too. */
    case STEP_SAME:
        return target->value == r[s->other].value ? bit(target->value) : 0;
    case STEP_LOOK_UP:
        return target->value == w->domains.value[slot_of(r, &w->terms[s->target])]
                   ? bit(target->value)
                   : 0;
    default:
        return truth(w, &w->formulas[s->other]) == YES ? 0 : bit(target->value);
    }
}

static bool run(laws *w, const step *s, word values) {
    law_register *target = &w->registers[s->target];
    const formula *law = s->law < 0 ? NULL : &w->formulas[s->law];
    if (must_stop(w->timer, INSTANCE_COST * 4))
        return !(w->halted = true);
    if (law && law->kind == FORMULA_EQUAL && !law->negated) {
        FOR_EACH(value, values) {
            target->value = (int32_t)value;
            look_up(w, s->terms);
            if (!equate(w, law->left, law->right))
                return false;
        }
        return true;
    }
    FOR_EACH(value, values) {
        target->value = (int32_t)value;
        look_up(w, s->terms);
        word next = law ? 0 : allowed_values(w, s + 1);
        if ((law && !force(w, law, true)) || (next && !run(w, s + 1, next)) || w->halted)
            return false;
    }
    return true;
}

static inline bool start(laws *w, int first_step) {
    word values = allowed_values(w, &w->steps[first_step]);
    return (!values || run(w, &w->steps[first_step], values)) && !w->halted;
}

static inline void defer(laws *w, int first_step) {
    if (!w->is_due[first_step])
        w->is_due[w->due[w->due_count++] = first_step] = true;
}

static inline bool run_triggers(laws *w, int index) {
    const domains *d = &w->domains;
    const entry *e = &d->signature.entries[index];
    const crossing *c = &d->crossings[index];
    const int32_t *first = w->first_trigger + (e->table - d->signature.tables);
    for (const trigger *p = w->triggers + first[0]; p < w->triggers + first[1]; p++) {
        if (p->deferred) {
            defer(w, p->first_step);
            continue;
        }
        w->registers[p->value_to].value = d->value[e->slot];
        for (int i = 0; i < c->arity; i++)
            w->registers[p->argument_to[i]].value = c->place[i];
        if (!start(w, p->first_step))
            return false;
    }
    return true;
}

bool propagate_laws(laws *w, watch *timer) {
    domains *d = &w->domains;
    w->timer = timer;
    w->halted = false;
    for (int kept_distinct = w->propagated;;) {
        /* The cheapest consequences are drawn first. */
        if (w->has_distinct && kept_distinct < d->assigned_count) {
            if (!keep_distinct(d, d->assigned[kept_distinct++]))
                return false;
        } else if (w->propagated < d->assigned_count) {
            if (!run_triggers(w, d->assigned[w->propagated]))
                return false;
            w->propagated++;
        } else if (d->changed_count) {
            if (!place_needed_values(d))
                return false;
        } else if (w->due_count) {
            if (!start(w, w->due[w->due_count - 1]))
                return false;
            w->is_due[w->due[--w->due_count]] = false;
        } else {
            return true;
        }
    }
}

void undo_laws(laws *w, int trail_size) {
    undo_domains(&w->domains, trail_size);
    w->propagated = w->domains.assigned_count;
    while (w->due_count)
        w->is_due[w->due[--w->due_count]] = false;
}

static status load_registers(laws *w, int_array given) {
    const signature *s = &w->domains.signature;
    for (int index = 0; index < (int)(given.size / REGISTER_FIELDS); index++) {
        const int32_t *fields = given.at + index * REGISTER_FIELDS;
        w->registers[index] = (law_register){.size = fields[0], .value = fields[1]};
        if (fields[0] < 0 || fields[0] > MAX_ELEMENTS || fields[2] >= s->table_count)
            return BAD_INPUT;
        if (fields[2] < 0)
            continue;
        const table *of = &s->tables[fields[2]];
        term *t = &w->terms[index];
        *t = (term){.result = index, .base = of->base, .arity = of->arity};
        for (int i = 0; i < of->arity; i++) {
            t->argument[i].from = fields[3 + i];
            t->argument[i].stride = of->stride[i];
        }
    }
    return OK;
}

status laws_load(laws *w, arguments *input, pool *memory) {
    int_array distinct = array_in(input, "distinct", ANY_VALUE);
    int_array given_registers = array_in(input, "registers", ANY_VALUE);
    int_array lists = array_in(input, "lists", ANY_VALUE);
    int_array formulas = array_in(input, "formulas", ANY_VALUE);
    int_array given_steps = array_in(input, "steps", ANY_VALUE);
    int_array triggers = array_in(input, "triggers", ANY_VALUE);
    int_array whole = array_in(input, "whole", ANY_VALUE);
    status result = signature_load(&w->domains.signature, input, memory);
    if (result != OK || (result = domains_init(&w->domains, distinct, memory)) != OK)
        return result;
    int tables = w->domains.signature.table_count,
        registers = (int)(given_registers.size / REGISTER_FIELDS);
    size_t steps = given_steps.size * sizeof(int32_t) / sizeof(step);
    w->has_distinct = distinct.size;
    w->lists = lists.at;
    w->formulas = (const formula *)formulas.at;
    w->steps = (const step *)given_steps.at;
    w->triggers = (const trigger *)triggers.at;
    w->registers = POOL_NEW(memory, law_register, registers);
    w->terms = POOL_NEW(memory, term, registers);
    w->listed = POOL_NEW(memory, const term *, lists.size);
    w->first_trigger = POOL_NEW(memory, int32_t, tables + 1);
    w->due = POOL_NEW(memory, int32_t, steps);
    w->is_due = POOL_NEW(memory, bool, steps);
    if (memory->failed)
        return NO_MEMORY;
    if (!all_within(whole, 0, (int64_t)steps - 1))
        return BAD_INPUT;
    for (size_t i = 0; i < lists.size; i++)
        w->listed[i] = lists.at[i] < registers ? &w->terms[lists.at[i]] : NULL;
    for (size_t i = 0; i < triggers.size * sizeof(int32_t) / sizeof(trigger); i++)
        for (int later = max_int(w->triggers[i].table, 0) + 1; later <= tables; later++)
            w->first_trigger[later]++;
    for (size_t i = 0; i < whole.size; i++)
        defer(w, whole.at[i]);
    return load_registers(w, given_registers);
}
