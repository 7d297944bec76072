#include "lazy/lazy.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PASSES = 64, PASSES_TO_BREAK_EVEN = 16 };

#define LAZY_KINDS(X)                                                                              \
    X(CONNECTED)                                                                                   \
    X(PLANAR)                                                                                      \
    X(COLOURABLE)                                                                                  \
    X(UNCOLOURABLE) X(WITHOUT_SUBGRAPH) X(WITHOUT_SEPARATOR) X(WITHOUT_WITNESS) X(MONOTONE_CHECK)
#define DECLARED(kind) extern const lazy_kind kind;
#define LISTED(kind) &kind,
LAZY_KINDS(DECLARED)

static const lazy_kind *kind_named(const char *name) {
    static const lazy_kind *const kinds[] = {LAZY_KINDS(LISTED)};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (!strcmp(kinds[i]->name, name))
            return kinds[i];
    return NULL;
}

static status open_constraint(lazy_set *set, arguments *given, int variables) {
    const lazy_kind *kind = kind_named(text_in(given, "kind"));
    int_array literals = array_in(given, "literals", ANY_VALUE);
    if (given->faulty || !kind || !are_literals(literals, variables))
        return BAD_INPUT;
    lazy *l = pool_alloc(&set->memory, 1, kind->size);
    literal *own = POOL_NEW(&set->memory, literal, literals.size);
    if (set->memory.failed)
        return NO_MEMORY;
    *l = (lazy){.kind = kind, .literals = own, .count = (int)literals.size};
    for (int i = 0; i < l->count; i++)
        own[i] = literal_of(literals.at[i]);
    set->constraints[set->count++] = l;
    return kind->open(l, given, &set->memory);
}

status lazy_open(lazy_set *set, arguments *input, const uint8_t *value, int variables,
                 int false_variable) {
    *set = (lazy_set){.value = value, .never = literal_of(false_variable)};
    arguments *given = parts_in(input, "lazy");
    if (!given)
        return BAD_INPUT;
    set->constraints = POOL_NEW(&set->memory, lazy *, given->count);
    status result = OK;
    for (size_t i = 0; i < given->count && result == OK && !set->memory.failed; i++)
        result = open_constraint(set, &given->parts[i], variables);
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

#ifndef NDEBUG
static bool is_failed(const lazy_set *set, const int_list *clause) {
    for (size_t i = 0; i < clause->size; i++)
        if (set->value[clause->at[i]])
            return false;
    return true;
}
#endif

outcome lazy_test(lazy_set *set, bool whole, int64_t work, watch *timer) {
    set->whole = whole;
    set->clause.size = set->witness.size = 0;
    for (set->failed = 0; set->failed < set->count; set->failed++) {
        lazy *l = set->constraints[set->failed];
        if ((l->credit -= work) > 0 && !whole && work != ALWAYS_TEST)
            continue;
        l->cost = l->credit = 0;
        outcome result = l->kind->test(l, set, timer);
        assert(result != FAILS || is_failed(set, &set->clause));
        if (result != HOLDS) {
            l->passes = 0;
            return set->clause.failed || set->witness.failed ? INTERRUPTED : result;
        }
        l->passes += l->passes < MOST_PASSES;
        l->credit = l->cost * (l->passes / PASSES_TO_BREAK_EVEN);
    }
    return HOLDS;
}

status test_lazily(arguments *input, int_list *out, pool *memory, watch *timer) {
    int_array truth = array_in(input, "truth", 0, 1);
    int variables = (int)truth.size, false_variable = number_in(input, "false", 1, variables);
    if (input->faulty)
        return BAD_INPUT;
    uint8_t *value = POOL_NEW(memory, uint8_t, 2 * variables + 2);
    if (!value)
        return NO_MEMORY;
    for (int variable = 1; variable <= variables; variable++)
        value[2 * variable + !truth.at[variable - 1]] = 1;
    lazy_set set;
    status result = lazy_open(&set, input, value, variables, false_variable);
    set.minimal = true;
    outcome found = result == OK ? lazy_test(&set, true, 0, timer) : HOLDS;
    if (found == FAILS)
        list_push(out, set.failed);
    for (size_t i = 0; found == FAILS && i < set.clause.size; i++)
        list_push(out, dimacs_of(set.clause.at[i]));
    lazy_free(&set);
    return found == INTERRUPTED ? why_halted(timer) : out->failed ? NO_MEMORY : result;
}
