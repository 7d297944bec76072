#include "search/augmentation/circuit.h"

#include "graph/small_graph.h"

enum { BLOCK_HEADER = 3 };

static size_t gate_size(int width, bool weighted) {
    return weighted ? 2 * (size_t)width + 2 : (size_t)width + 1;
}

/* Turns the literals of a gate from DIMACS into ours. */
static bool load_gate(const circuit *c, int32_t *gate, int width, bool weighted) {
    int64_t total = 0;
    for (int i = 0; weighted && i < width; i++)
        total += gate[1 + width + i];
    if (!are_literals((int_array){gate, (size_t)width + 1}, c->variables) || total >= INT16_MAX ||
        (weighted && !all_within((int_array){gate + 1 + width, (size_t)width + 1}, 0, INT16_MAX)))
        return false;
    for (int i = 0; i <= width; i++)
        gate[i] = literal_of(gate[i]);
    return true;
}

status circuit_open(circuit *c, arguments *input, int inputs, pool *memory) {
    arguments *own = parts_in(input, "circuit");
    if (!own)
        return BAD_INPUT;
    c->variables = number_in(own, "variables", inputs + 1, 1 << 28);
    int_array gates = array_in(own, "gates", ANY_VALUE);
    if (own->faulty)
        return BAD_INPUT;
    c->never = literal_of(inputs + 1);
    c->may = POOL_NEW(memory, word, 2 * c->variables + 2);
    c->truth = POOL_NEW(memory, uint8_t, 2 * c->variables + 2);
    c->gates = POOL_NEW(memory, int32_t, c->size = gates.size);
    if (memory->failed)
        return NO_MEMORY;
    c->may[c->never ^ 1] = ~(word)0;
    for (size_t i = 0; i < c->size; i++)
        c->gates[i] = gates.at[i];
    for (size_t at = 0; at < c->size;) {
        int32_t *block = c->gates + at;
        if ((at += BLOCK_HEADER) > c->size || block[0] < 0 || block[1] < 0)
            return BAD_INPUT;
        for (int row = 0; row < block[0]; row++, at += gate_size(block[1], block[2]))
            if (at + gate_size(block[1], block[2]) > c->size ||
                !load_gate(c, c->gates + at, block[1], block[2]))
                return BAD_INPUT;
    }
    return lazy_open(&c->lazy, own, c->truth, c->variables, inputs + 1);
}

/* The objects in which the inputs that may be true reach the gate's sum, or with `surely` those
 * that must be true do. */
static word reaching(const circuit *c, const int32_t *gate, int width, bool surely, word objects) {
    enum { PARTS = 64 / LANES };
    const int32_t *inputs = gate + 1, *weights = inputs + width;
    lanes sums[PARTS] = {0};
    int missing = weights[width], varying = 0;
    for (int i = 0; i < width; i++) {
        word counts = (surely ? ~c->may[inputs[i] ^ 1] : c->may[inputs[i]]) & objects;
        missing -= counts == objects ? weights[i] : 0;
        if (!counts || counts == objects)
            continue;
        varying += weights[i];
        for (int part = 0; part < PARTS; part++, counts >>= LANES)
            sums[part] += ((every_lane((unsigned)counts) & LANE_BITS) != 0) & (int16_t)weights[i];
    }
    if (missing <= 0 || missing > varying)
        return missing <= 0 ? objects : 0;
    word reached = 0;
    for (int part = 0; part < PARTS; part++)
        reached |= (word)lane_mask(sums[part] >= (int16_t)missing) << LANES * part;
    return reached;
}

word circuit_allows(circuit *c, word objects) {
    word *may = c->may;
    for (const int32_t *gate = c->gates; objects && gate < c->gates + c->size;) {
        int rows = gate[0], width = gate[1];
        bool weighted = gate[2];
        for (gate += BLOCK_HEADER; objects && rows--; gate += gate_size(width, weighted)) {
            word may_hold = ~(word)0, may_fail = 0;
            for (int i = 1; !weighted && i <= width; i++) {
                may_hold &= may[gate[i]];
                may_fail |= may[gate[i] ^ 1];
            }
            if (weighted)
                may_fail = ~reaching(c, gate, width, true, objects);
            if (*gate == c->never) {
                objects &= may_fail;
            } else {
                may[*gate] = weighted ? reaching(c, gate, width, false, objects) : may_hold;
                may[*gate ^ 1] = may_fail;
            }
        }
    }
    return objects;
}

outcome circuit_passes_lazily(circuit *c, int object, bool whole, watch *timer) {
    if (!c->lazy.count)
        return HOLDS;
    for (literal l = 2; l < 2 * c->variables + 2; l++)
        c->truth[l] = (uint8_t)((c->may[l] >> object & 1) << (c->may[l ^ 1] >> object & 1));
    timer->budget -= 2 * c->variables;
    return lazy_test(&c->lazy, whole, ALWAYS_TEST, timer);
}

/* Arguments: the `circuit`, its number of `inputs`, and their `values` in some partial objects. The
 * result has a 1 for each of those that is allowed. */
status VARIANT(test_partial_objects)(arguments *input, int_list *out, pool *memory, watch *timer) {
    int inputs = number_in(input, "inputs", 1, 1 << 20);
    int_array values = array_in(input, "values", 0, UNSET);
    circuit c = {0};
    status result = input->faulty ? BAD_INPUT : circuit_open(&c, input, inputs, memory);
    for (size_t at = 0; result == OK && at + (size_t)inputs <= values.size; at += (size_t)inputs) {
        for (int i = 0; i < inputs; i++)
            circuit_set(&c, i, values.at[at + (size_t)i] != 0, values.at[at + (size_t)i] != 1);
        outcome found = circuit_allows(&c, 1) ? circuit_passes_lazily(&c, 0, false, timer) : FAILS;
        result = found == INTERRUPTED ? why_halted(timer) : OK;
        list_push(out, found == HOLDS);
    }
    lazy_free(&c.lazy);
    return result;
}
