/* "There is no ...": no values of some inner variables satisfy some clauses.
 *
 * A second search looks for such values. In its clauses, each outer literal is replaced by a
 * variable that is true if that literal is known to be, so what it finds for a partial assignment
 * serves every completion. The clause says that one of the outer literals that it needed is false.
 *
 * Inner variable 1 is always false, and the next ones stand for the constraint's literals.
 * Settings: those of a store, with nothing but clauses. The witness
 * is the true ones among the other variables. */
#include "lazy/lazy.h"
#include "search/model/completion.h"

typedef struct {
    lazy base;
    store store;
    completion search;
    literal first_own; /* The literals from this one on are those of the witness. */

    int clause_count;
    int32_t *first_literal, *literals; /* by clause */
    int32_t *first_clause, *clauses;   /* by literal */
    int32_t *support; /* by clause: how many of the witness's literals satisfy it */
    uint8_t *holds;   /* by literal: in the witness, or if outer, in the clause */
} counter_witness;

static void set_literal(counter_witness *w, literal l, int value) {
    w->holds[l] = (uint8_t)value;
    for (int i = w->first_clause[l]; i < w->first_clause[l + 1]; i++)
        w->support[w->clauses[i]] += 2 * value - 1;
}

static bool has_clause_with(const counter_witness *w, literal l, int support) {
    for (int i = w->first_clause[l]; i < w->first_clause[l + 1]; i++)
        if (w->support[w->clauses[i]] == support)
            return true;
    return false;
}

/* Flips each variable of the witness that no clause relies on, where that helps another clause. */
static void lean_less_on_outer_literals(counter_witness *w) {
    literal end = 2 * (w->store.variables + 1);
    memset(w->support, 0, (size_t)w->clause_count * sizeof *w->support);
    memset(w->holds, 0, (size_t)end);
    for (literal l = w->first_own; l < end; l += 2)
        set_literal(w, l ^ !w->store.value[l], 1);
    for (literal variable = end - 2; variable >= w->first_own; variable -= 2) {
        literal l = variable ^ !w->holds[variable];
        if (!has_clause_with(w, l, 1) && has_clause_with(w, l ^ 1, 0)) {
            set_literal(w, l, 0);
            set_literal(w, l ^ 1, 1);
        }
    }
}

static void blame_outer_literals(counter_witness *w, lazy_set *set) {
    lean_less_on_outer_literals(w);
    set_literal(w, literal_of(-1), 1);
    for (int clause = 0; clause < w->clause_count; clause++)
        for (int i = w->first_literal[clause]; !w->support[clause]; i++) {
            literal l = w->literals[i];
            if (l < w->first_own && w->store.value[l]) {
                set_literal(w, l, 1);
                blame(set, w->base.literals[(l >> 1) - 2] ^ 1);
            }
        }
    for (int variable = w->first_own >> 1; variable <= w->store.variables; variable++)
        if (w->holds[2 * variable])
            list_push(&set->witness, variable);
}

static outcome test(lazy *l, lazy_set *set, watch *timer) {
    counter_witness *w = (counter_witness *)l;
    store *s = &w->store;
    store_mark root = mark_of(s);
    int64_t work = s->work;
    bool possible = !s->empty;
    for (int i = 0; possible && i < l->count; i++)
        possible = require(s, literal_of(i + 2) ^ (set->value[l->literals[i]] != 1));
    outcome found = possible ? complete(s, &w->search, timer) : FAILS;
    if (found == HOLDS)
        blame_outer_literals(w, set);
    if (!s->empty)
        undo_to(s, root);
    l->cost += s->work - work + l->count;
    return s->failed || found == INTERRUPTED ? INTERRUPTED : found == HOLDS ? FAILS : HOLDS;
}

/* The store has checked the blocks already. */
static void index_clauses(counter_witness *w, int_array blocks) {
    int size = 0;
    for (const int32_t *at = blocks.at; at < blocks.at + blocks.size;) {
        int rows = *at++, width = *at++;
        for (int row = 0; row < rows; row++, w->first_literal[++w->clause_count] = size)
            for (int i = 0; i < width; i++)
                w->first_clause[(w->literals[size++] = literal_of(*at++)) + 2]++;
    }
    for (literal l = 2; l < 2 * (w->store.variables + 2); l++)
        w->first_clause[l] += w->first_clause[l - 1];
    for (int clause = 0; clause < w->clause_count; clause++)
        for (int i = w->first_literal[clause]; i < w->first_literal[clause + 1]; i++)
            w->clauses[w->first_clause[w->literals[i] + 1]++] = clause;
}

static status open_witness(lazy *l, arguments *settings, pool *memory) {
    counter_witness *w = (counter_witness *)l;
    status result = store_load(&w->store, settings);
    int variables = w->store.variables;
    int_array blocks = array_in(settings, "clauses", ANY_VALUE);
    if (result == OK && variables <= l->count)
        return BAD_INPUT;
    if (result != OK || w->store.empty)
        return result;
    w->first_own = literal_of(l->count + 2);
    w->first_literal = POOL_NEW(memory, int32_t, blocks.size + 1);
    w->literals = POOL_NEW(memory, int32_t, blocks.size);
    w->first_clause = POOL_NEW(memory, int32_t, 2 * (variables + 2));
    w->clauses = POOL_NEW(memory, int32_t, blocks.size);
    w->support = POOL_NEW(memory, int32_t, blocks.size);
    w->holds = POOL_NEW(memory, uint8_t, 2 * (variables + 1));
    completion_init(&w->search, variables - l->count - 1, memory);
    if (memory->failed)
        return NO_MEMORY;
    for (int i = 0; i < w->search.count; i++)
        w->search.free[i] = w->first_own + 2 * i;
    index_clauses(w, blocks);
    return OK;
}

static void free_witness(lazy *l) { store_free(&((counter_witness *)l)->store); }

const lazy_kind WITHOUT_WITNESS = {"without_witness", sizeof(counter_witness), open_witness, test,
                                   free_witness};
