/* Reading a model into a store. Each constraint takes the cheapest form that says the same. */
#include <stdlib.h>
#include <string.h>

#include "search/model/store.h"

enum { MOST_IN_PAIRS = 24 }; /* "At most one" of up to so many literals becomes implications. */

typedef struct {
    store *store;
    int_list reactions; /* each as its slot in `first_reaction`, and two numbers */
    int_list clause;
    int64_t *weight; /* by literal; all 0 between uses */
    bool bad;
} loader;

typedef struct {
    const int32_t *at, *end;
} reader;

static reader reading(int_array array) { return (reader){array.at, array.at + array.size}; }

/* The next `count` numbers, or NULL if there are not so many. */
static const int32_t *take(loader *l, reader *r, int64_t count) {
    if ((l->bad |= count < 0 || count > r->end - r->at))
        return NULL;
    return (r->at += count) - count;
}

static literal checked(loader *l, int64_t dimacs) {
    l->bad |= !dimacs || dimacs > l->store->variables || dimacs < -l->store->variables;
    return l->bad ? 2 : literal_of((int32_t)dimacs);
}

static void react(loader *l, literal on, int kind, int32_t first, int32_t second) {
    list_push(&l->reactions, REACTION_KINDS * on + kind);
    list_push(&l->reactions, first);
    list_push(&l->reactions, second);
}

int32_t store_watch(store *s, const literal *clause, int length, int life) {
    int32_t start = (int32_t)s->clauses.size + 2;
    list_push(&s->clauses, 2);
    list_push(&s->clauses, life);
    list_push(&s->clauses, length);
    for (int i = 0; i < length; i++)
        list_push(&s->clauses, clause[i]);
    for (int i = 0; i < 2 && !(s->failed |= s->clauses.failed); i++) {
        list_push(&s->watches[clause[i]], start);
        list_push(&s->watches[clause[i]], clause[!i]);
        s->failed |= s->watches[clause[i]].failed;
    }
    return start;
}

void store_add_clause(store *s, literal *clause, int length) {
    int kept = 0;
    for (int i = 0; i < length; i++) {
        if (s->value[clause[i]] == 1)
            return;
        if (s->value[clause[i]] && (!kept || clause[i] != clause[0]))
            clause[kept++] = clause[i];
    }
    if (kept < 2) {
        s->empty |= !kept || !require(s, clause[0]);
        return;
    }
    length = 2;
    for (int i = 2; i < kept; i++)
        if (clause[i] != clause[1])
            clause[length++] = clause[i];
    store_watch(s, clause, length, INT32_MAX);
}

/* Adds the literals in `clause` as a clause, and empties that list. */
static void end_clause(loader *l) {
    literal *c = l->clause.at;
    int length = 0;
    bool holds = false;
    for (size_t i = 0; i < l->clause.size; i++) {
        holds |= l->store->value[c[i]] == 1 || l->weight[c[i] ^ 1];
        if (l->store->value[c[i]] && !l->weight[c[i]]++)
            c[length++] = c[i];
    }
    for (int i = 0; i < length; i++)
        l->weight[c[i]] = 0;
    l->clause.size = 0;
    if (holds)
        return;
    if (length != 2 && length != 3)
        store_add_clause(l->store, c, length);
    else
        for (int i = 0; i < length; i++)
            react(l, c[i] ^ 1, length == 2 ? IMPLIED : EITHER, c[(i + 1) % length],
                  c[(i + 2) % length]);
}

static void add_short(loader *l, literal a, literal b, literal c) {
    list_push(&l->clause, a);
    list_push(&l->clause, b);
    list_push(&l->clause, c);
    end_clause(l);
}

static void load_clauses(loader *l, reader r) {
    for (const int32_t *head, *at;
         r.at < r.end && (head = take(l, &r, 2)) && (at = take(l, &r, (int64_t)head[0] * head[1]));)
        for (int row = 0; row < head[0]; row++) {
            for (int i = 0; i < head[1]; i++)
                list_push(&l->clause, checked(l, *at++));
            end_clause(l);
        }
}

/* A plain gate is the AND of its inputs. A running one is `before` AND the OR of its inputs. */
static void add_gate(loader *l, literal result, const int32_t *inputs, int width, bool running,
                     literal before) {
    literal own = result ^ running;
    for (int i = 0; i < width; i++)
        add_short(l, own ^ 1, checked(l, inputs[i]) ^ running, running ? before ^ 1 : own ^ 1);
    if (running)
        add_short(l, own, before, before);
    list_push(&l->clause, own);
    for (int i = 0; i < width; i++)
        list_push(&l->clause, checked(l, inputs[i]) ^ !running);
    end_clause(l);
}

static void load_gates(loader *l, reader r, literal truth) {
    for (const int32_t *head, *results, *inputs;
         r.at < r.end && (head = take(l, &r, 3)) && (results = take(l, &r, head[0])) &&
         (inputs = take(l, &r, (int64_t)head[0] * head[1]));)
        for (int row = 0; row < head[0]; row++)
            add_gate(l, checked(l, results[row]), inputs + (size_t)row * (size_t)head[1], head[1],
                     head[2], row ? checked(l, results[row - 1]) : truth);
}

static int64_t wide(const int32_t *numbers, int64_t index) {
    int64_t value;
    memcpy(&value, numbers + 2 * index, sizeof value);
    return value;
}

/* The true ones among these literals, or with `flip` the false ones, weigh at most `most`. */
static void add_bound(loader *l, const int32_t *given, int64_t count, int flip, int64_t most) {
    store *s = l->store;
    int32_t first = (int32_t)s->terms.size;
    for (int64_t i = 0; i < count; i++) {
        literal term = checked(l, wide(given, i)) ^ flip;
        most -= s->value[term] == 1 ? wide(given, count + i) : 0;
        l->weight[term] += s->value[term] == UNSET ? wide(given, count + i) : 0;
    }
    int64_t total = 0, lightest = INT64_MAX, heaviest = 0;
    for (int64_t i = 0; i < count; i++) {
        literal term = checked(l, wide(given, i)) ^ flip;
        while (l->weight[term] > 0) { /* A weight of over 32 bits is spread over several terms. */
            int64_t weight = l->weight[term] < UINT32_MAX ? l->weight[term] : UINT32_MAX;
            l->weight[term] -= weight;
            list_push(&s->terms, term);
            list_push(&s->terms, (int32_t)(uint32_t)weight);
            total += weight;
            lightest = weight < lightest ? weight : lightest;
            heaviest = weight > heaviest ? weight : heaviest;
        }
    }
    int length = ((int32_t)s->terms.size - first) / 2;
    s->empty |= most < 0;
    if (s->empty || s->terms.failed || total <= most) {
        s->terms.size = (size_t)first;
        return;
    }
    const int32_t *terms = s->terms.at + first;
    if (total - lightest <= most) {
        for (int i = 0; i < length; i++)
            list_push(&l->clause, terms[2 * i] ^ 1);
        end_clause(l);
    } else if (heaviest <= most && most < 2 * lightest && length <= MOST_IN_PAIRS) {
        for (int i = 0; i < length; i++)
            for (int j = 0; j < i; j++)
                add_short(l, terms[2 * i] ^ 1, terms[2 * j] ^ 1, terms[2 * j] ^ 1);
    } else {
        for (int i = 0; i < length; i++)
            react(l, terms[2 * i], BOUNDS, s->bound_count, terms[2 * i + 1]);
        s->bounds[s->bound_count++] = (upper_bound){most, heaviest, first, length};
        return;
    }
    s->terms.size = (size_t)first;
}

static void load_sums(loader *l, reader r) {
    for (const int32_t *head, *terms; r.at < r.end && (head = take(l, &r, 6));) {
        int64_t count = wide(head, 0), total = 0;
        if ((l->bad |= count < 0 || count > INT32_MAX) || !(terms = take(l, &r, 4 * count)))
            return;
        for (int64_t i = 0; i < count && !l->bad; i++) {
            l->bad |= wide(terms, count + i) < 0 || wide(terms, count + i) > UINT32_MAX;
            total += l->bad ? 0 : wide(terms, count + i);
        }
        if ((l->bad |= wide(head, 1) < 0 || wide(head, 2) < 0))
            return;
        add_bound(l, terms, count, 0, wide(head, 2));
        add_bound(l, terms, count, 1, total - wide(head, 1));
    }
}

static void load_ranges(loader *l, reader r) {
    store *s = l->store;
    size_t most = (size_t)(r.end - r.at) / 4; /* Each range, run and term takes so many numbers. */
    range_bound *range = s->numbers.ranges = POOL_NEW(&s->memory, range_bound, most);
    number_run *run = s->numbers.runs = POOL_NEW(&s->memory, number_run, most);
    run_term *term = POOL_NEW(&s->memory, run_term, most);
    s->numbers.waiting = POOL_NEW(&s->memory, int32_t, most);
    for (const int32_t *head, *at; !s->memory.failed && r.at < r.end && (head = take(l, &r, 4));) {
        int index = s->numbers.range_count++;
        *range = (range_bound){.most = wide(head, 1), .first = run};
        for (int64_t left = wide(head, 0); left > 0 && (at = take(l, &r, 2)); left--) {
            int64_t count = wide(at, 0);
            if ((l->bad |= count < 1 || count > INT32_MAX) || !(at = take(l, &r, 4 * count)))
                return;
            *run++ = (number_run){term, term + count, term, index};
            for (int64_t i = 0; i < count; i++, term++) {
                *term = (run_term){wide(at, count + i), checked(l, wide(at, i))};
                l->bad |= term->weight > UINT32_MAX || term->weight < -(int64_t)UINT32_MAX ||
                          (i && term->weight < term[-1].weight);
                if (i + 1 < count)
                    react(l, term->member ^ 1, RANGES, index, i ? term[-1].member : s->never);
            }
        }
        range++->end = run;
    }
}

static void load_distinct(loader *l, reader r) {
    enum { MOST_VALUE = 1 << 28 }; /* so that four values add up within 32 bits */
    store *s = l->store;
    size_t size = (size_t)(r.end - r.at);
    number_side *sides = s->numbers.sides = POOL_NEW(&s->memory, number_side, size / 2);
    literal *member = POOL_NEW(&s->memory, literal, size);
    s->numbers.causes =
        (literal(*)[3])POOL_NEW(&s->memory, literal, size ? 3 * (s->variables + 1) : 0);
    int32_t index = 0;
    for (const int32_t *pairs, *head, *at;
         !s->memory.failed && r.at < r.end && (pairs = take(l, &r, 1));) {
        if ((l->bad |= *pairs < 0 || *pairs > r.end - r.at))
            return;
        for (int32_t first = index, end = first + 2 * *pairs; index < end; index++) {
            if (!(head = take(l, &r, 2)) || !(at = take(l, &r, head[1])) ||
                (l->bad |= head[0] < -MOST_VALUE || (int64_t)head[0] + head[1] > MOST_VALUE))
                return;
            sides[index] = (number_side){s->never, 0, head[0], head[1], member, first, end};
            for (int i = 0; i < head[1]; i++)
                react(l, *member++ = checked(l, at[i]), SIDES, index, head[0] + i);
            *member++ = s->never;
        }
    }
}

static int load_orders(loader *l, reader r) {
    store *s = l->store;
    int count = 0;
    for (const int32_t *head, *words;
         r.at < r.end && (head = take(l, &r, 1)) && (words = take(l, &r, 2 * (int64_t)*head));
         count++) {
        s->orders[count].start = s->orders[count].at = (int32_t)s->pairs.size;
        for (int i = 0; i < *head; i++) {
            int32_t at = (int32_t)s->pairs.size;
            for (int side = 0; side < 2; side++) {
                literal entry = checked(l, words[i + side * *head]);
                list_push(&s->pairs, entry);
                react(l, entry, ORDERS, count, at);
                react(l, entry ^ 1, ORDERS, count, at);
            }
        }
        s->orders[count].end = (int32_t)s->pairs.size;
    }
    return count;
}

/* Sorts the reactions by their slots. An implication that is stated again is left out. */
static void index_reactions(loader *l) {
    store *s = l->store;
    int slots = REACTION_KINDS * 2 * (s->variables + 1);
    int32_t *first = s->first_reaction = POOL_NEW(&s->memory, int32_t, slots + 2);
    s->reactions = POOL_NEW(&s->memory, int32_t, l->reactions.size);
    if (s->memory.failed)
        return;
    const int32_t *end = l->reactions.at + l->reactions.size;
    for (const int32_t *r = l->reactions.at; r < end; r += 3)
        first[r[0] + 2] += 1 + (r[0] % REACTION_KINDS != IMPLIED);
    for (int slot = 2; slot < slots + 2; slot++)
        first[slot] += first[slot - 1];
    for (const int32_t *r = l->reactions.at; r < end; r += 3)
        for (int i = 1; i <= 1 + (r[0] % REACTION_KINDS != IMPLIED); i++)
            s->reactions[first[r[0] + 1]++] = r[i];
    int to = 0;
    for (int slot = 0, from = 0; slot < slots; first[++slot] = to)
        for (; from < first[slot + 1]; from++) {
            int32_t entry = s->reactions[from];
            if (slot % REACTION_KINDS == IMPLIED && l->weight[entry] == slot)
                continue;
            if (slot % REACTION_KINDS == IMPLIED)
                l->weight[entry] = slot;
            s->reactions[to++] = entry;
        }
}

status store_load(store *s, arguments *input) {
    s->variables = number_in(input, "variables", 1, 1 << 26);
    int false_variable = number_in(input, "false", 1, s->variables);
    int_array clauses = array_in(input, "clauses", ANY_VALUE);
    int_array gates = array_in(input, "gates", ANY_VALUE);
    int_array sums = array_in(input, "sums", ANY_VALUE);
    int_array orders = array_in(input, "orders", ANY_VALUE);
    int_array ranges = array_in(input, "ranges", ANY_VALUE);
    int_array distinct = array_in(input, "distinct", ANY_VALUE);
    if (input->faulty)
        return BAD_INPUT;
    int literals = 2 * (s->variables + 1);
    pool scratch = {0};
    loader l = {.store = s, .weight = POOL_NEW(&scratch, int64_t, literals)};
    s->value = POOL_NEW(&s->memory, uint8_t, literals);
    s->when = POOL_NEW(&s->memory, int32_t, s->variables + 1);
    s->why = POOL_NEW(&s->memory, reason, s->variables + 1);
    s->trail = POOL_NEW(&s->memory, literal, s->variables + literals + 1);
    s->watches = POOL_NEW(&s->memory, int_list, literals);
    s->bounds = POOL_NEW(&s->memory, upper_bound, sums.size / 3);
    s->orders = POOL_NEW(&s->memory, lex_order, orders.size);
    s->order_undo = POOL_NEW(&s->memory, int32_t, orders.size);
    int order_count = 0;
    if (!s->memory.failed && !scratch.failed) {
        literal truth = (s->never = literal_of(false_variable)) ^ 1;
        memset(s->value, UNSET, (size_t)literals);
        assign(s, truth);
        load_clauses(&l, reading(clauses));
        load_gates(&l, reading(gates), truth);
        load_sums(&l, reading(sums));
        load_ranges(&l, reading(ranges));
        load_distinct(&l, reading(distinct));
        order_count = load_orders(&l, reading(orders));
        s->failed |= l.reactions.failed || l.clause.failed || s->terms.failed || s->pairs.failed;
        if (!s->failed && !s->memory.failed)
            index_reactions(&l);
    }
    s->failed |= s->memory.failed || scratch.failed;
    free(l.reactions.at);
    free(l.clause.at);
    pool_free(&scratch);
    if (l.bad || s->failed)
        return s->failed ? NO_MEMORY : BAD_INPUT;
    for (int i = 0; i < s->bound_count; i++)
        s->empty |= !enforce_bound(s, &s->bounds[i]);
    for (int i = 0; i < s->numbers.range_count; i++)
        s->empty |= !enforce_range(s, i);
    for (int i = 0; i < order_count; i++)
        s->empty |= !advance_order(s, i);
    s->empty = s->empty || !propagate(s);
    return s->failed ? NO_MEMORY : OK;
}

void store_free(store *s) {
    for (int l = 0; s->watches && l < 2 * (s->variables + 1); l++)
        free(s->watches[l].at);
    free(s->clauses.at);
    free(s->terms.at);
    free(s->pairs.at);
    pool_free(&s->memory);
}
