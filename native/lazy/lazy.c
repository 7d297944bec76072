#include "lazy/lazy.h"

#include <stdlib.h>

enum { MOST_PASSES = 64, PASSES_TO_BREAK_EVEN = 16 };

static const lazy_kind *const KINDS[] = {&CONNECTED,       &PLANAR,           &COLOURABLE,
                                         &UNCOLOURABLE,    &WITHOUT_SUBGRAPH, &WITHOUT_SEPARATOR,
                                         &WITHOUT_WITNESS, &HEREDITARY_CHECK};

static status open_constraint(lazy_set *set, int_array given, int variables) {
    if (given.size < 2 || (size_t)given.at[0] >= sizeof KINDS / sizeof *KINDS ||
        (size_t)given.at[1] > given.size - 2)
        return BAD_INPUT;
    int_array literals = {given.at + 2, (size_t)given.at[1]};
    if (!are_literals(literals, variables))
        return BAD_INPUT;
    lazy *l = pool_alloc(&set->memory, 1, KINDS[given.at[0]]->size);
    literal *own = POOL_NEW(&set->memory, literal, literals.size);
    if (set->memory.failed)
        return NO_MEMORY;
    *l = (lazy){.kind = KINDS[given.at[0]], .literals = own, .count = given.at[1]};
    for (int i = 0; i < l->count; i++)
        own[i] = literal_of(literals.at[i]);
    set->constraints[set->count++] = l;
    int_array settings = {literals.at + literals.size, given.size - 2 - literals.size};
    return l->kind->open(l, settings, &set->memory);
}

status lazy_open(lazy_set *set, arguments input, const uint8_t *value, int variables,
                 int false_variable) {
    *set = (lazy_set){.value = value, .never = literal_of(false_variable)};
    set->constraints = POOL_NEW(&set->memory, lazy *, input.count);
    status result = OK;
    for (size_t i = 0; i < input.count && result == OK && !set->memory.failed; i++)
        result = open_constraint(set, input.array[i], variables);
    return set->memory.failed ? NO_MEMORY : result;
}

void lazy_free(lazy_set *set) {
    for (int i = 0; i < set->count; i++)
        if (set->constraints[i]->kind->free)
            set->constraints[i]->kind->free(set->constraints[i]);
    free(set->clause.at);
    free(set->witness.at);
    pool_free(&set->memory);
}

outcome lazy_test(lazy_set *set, bool whole, int64_t work, watch *timer) {
    set->whole = whole;
    set->clause.size = set->witness.size = 0;
    for (set->failed = 0; set->failed < set->count; set->failed++) {
        lazy *l = set->constraints[set->failed];
        if ((l->credit -= work) > 0 && !whole)
            continue;
        l->cost = l->credit = 0;
        outcome result = l->kind->test(l, set, timer);
        if (result != HOLDS) {
            l->passes = 0;
            return set->clause.failed || set->witness.failed ? INTERRUPTED : result;
        }
        l->passes += l->passes < MOST_PASSES;
        l->credit = l->cost * (l->passes / PASSES_TO_BREAK_EVEN);
    }
    return HOLDS;
}

status test_lazily(arguments input, int_list *out, pool *memory, watch *timer) {
    if (input.count < 2 || input.array[0].size != 1 || !all_within(input.array[1], 0, 1))
        return BAD_INPUT;
    int variables = (int)input.array[1].size;
    uint8_t *value = POOL_NEW(memory, uint8_t, 2 * variables + 2);
    if (!value)
        return NO_MEMORY;
    for (int variable = 1; variable <= variables; variable++)
        value[2 * variable + !input.array[1].at[variable - 1]] = 1;
    lazy_set set;
    arguments constraints = {input.array + 2, input.count - 2};
    status result = lazy_open(&set, constraints, value, variables, input.array[0].at[0]);
    set.minimal = true;
    outcome found = result == OK ? lazy_test(&set, true, 0, timer) : HOLDS;
    if (found == FAILS)
        list_push(out, set.failed);
    for (size_t i = 0; found == FAILS && i < set.clause.size; i++)
        list_push(out, dimacs_of(set.clause.at[i]));
    lazy_free(&set);
    return found == INTERRUPTED ? why_halted(timer) : out->failed ? NO_MEMORY : result;
}
