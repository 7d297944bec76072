#include "count/layers.h"

#include <math.h>

enum {
    UNMERGED_STATES = 1 << 18, /* that are collected, without repeats, before they are relabelled */
    CHUNK = 1024,              /* states of a shard that are unpacked at once */
};

typedef struct {
    sink sink;
    machine *machine;
    state_table next, unmerged;
    int limbs_before;
    size_t budget;
    watch *timer;
} stepper;

static inline word joined(const int32_t *pieces) {
    return (uint32_t)pieces[0] | (word)(uint32_t)pieces[1] << 32;
}

static int bit_length(const word *number, int limbs) {
    while (limbs && !number[limbs - 1])
        limbs--;
    return limbs ? 64 * limbs - __builtin_clzll(number[limbs - 1]) : 0;
}

static inline int limbs_for(int bits) { return bits / 64 + 1; }

/* The sum has one limb more than the counts. */
static void add_counts(const state_table *t, word *sum) {
    for (size_t i = 0; i < t->capacity; i++)
        if (*slot_at(t, i))
            add_limbs(sum, t->limbs + 1, slot_at(t, i) + WORDS(t), t->limbs);
}

static double log_of_total(const state_table *t, int *bits) {
    word sum[t->limbs + 1];
    set_clear(sum, t->limbs + 1);
    add_counts(t, sum);
    int top = max_int(limbs_for((*bits = bit_length(sum, t->limbs + 1)) - 1) - 1, 0);
    return 64 * top + log2((double)sum[top] + (top ? ldexp((double)sum[top - 1], -64) : 0));
}

static inline status make_room(stepper *s, state_table *t) {
    bool is_full = 4 * (t->used + SINK_SIZE) > 3 * t->capacity;
    return is_full ? table_resize(t, 2 * t->capacity, &s->budget, s->timer) : OK;
}

static void add_waiting(stepper *s, state_table *t, int limbs) {
    sink *from = &s->sink;
    size_t home[SINK_SIZE];
    for (int k = 0; k < from->waiting; k++)
        __builtin_prefetch(slot_at(t, home[k] = home_of(t, from->keys + k * WORDS(t))));
    for (int k = 0; k < from->waiting && from->outcome == OK; k++)
        table_add_at(t, home[k], from->keys + k * WORDS(t), from->counts[k], limbs);
    if (from->outcome == OK)
        from->outcome = must_stop(s->timer, 60 * from->waiting) ? STOPPED : make_room(s, t);
    from->waiting = 0;
}

/* Relabelling is slow, so it is done once for all the copies of a state that are met in a while. */
static void relabel_unmerged(stepper *s) {
    state_table *t = &s->unmerged;
    for (size_t i = 0; i < t->capacity && s->sink.outcome == OK; i++) {
        word *slot = slot_at(t, i), *key = s->sink.keys + s->sink.waiting * WORDS(t);
        if (!*slot)
            continue;
        set_copy(key, slot, WORDS(t));
        s->machine->relabel(s->machine, key);
        s->timer->budget -= 1000;
        s->sink.counts[s->sink.waiting++] = slot + WORDS(t);
        if (s->sink.waiting == SINK_SIZE)
            add_waiting(s, &s->next, t->limbs);
    }
    add_waiting(s, &s->next, t->limbs);
    memset(t->slots, 0, t->capacity * slot_words(t) * sizeof(word));
    t->used = 0;
}

static void drain_into_tables(sink *from) {
    stepper *s = (stepper *)from;
    add_waiting(s, s->machine->relabel ? &s->unmerged : &s->next, s->limbs_before);
    if (s->unmerged.used >= UNMERGED_STATES)
        relabel_unmerged(s);
}

static status open_table(stepper *s, state_table *t, int words, int limbs, size_t states) {
    *t = (state_table){.words = words, .limbs = limbs};
    return table_resize(t, 2 * states + 4 * SINK_SIZE, &s->budget, s->timer);
}

static status open_sink(stepper *s, int step, size_t states, int words_before) {
    machine *m = s->machine;
    int wanted = m->words;
    status result = m->open_step ? m->open_step(m, step, states, &wanted) : OK;
    free(s->sink.keys);
    s->sink = (sink){.words = m->words, .drain = drain_into_tables};
    s->sink.keys = calloc(SINK_SIZE * (size_t)m->words, sizeof(word));
    return result != OK             ? result
           : wanted != words_before ? BAD_INPUT
           : s->sink.keys           ? OK
                                    : NO_MEMORY;
}

/* The counts of the `states` add up to a number of so many `bits`, or with -1 none are kept. */
static status begin_step(stepper *s, int step, size_t states, int words, int bits) {
    machine *m = s->machine;
    status result = open_sink(s, step, states, words);
    int limbs = bits < 0 ? 0 : limbs_for(bits + m->growth_bits);
    if (result == OK && m->relabel)
        result = open_table(s, &s->unmerged, m->words, limbs, states < 4096 ? 4 * states : 16384);
    return result == OK ? open_table(s, &s->next, m->words, limbs, states) : result;
}

static status expand_all(stepper *s, const state_table *from) {
    s->limbs_before = from->limbs;
    for (size_t i = 0; i < from->capacity && s->sink.outcome == OK; i++) {
        const word *slot = slot_at(from, i);
        if (!*slot)
            continue;
        s->sink.count = slot + WORDS(from);
        s->machine->expand(s->machine, slot, &s->sink);
        if (must_stop(s->timer, 100))
            s->sink.outcome = STOPPED;
    }
    drain_into_tables(&s->sink);
    return s->sink.outcome;
}

/* The next layer takes the place of this one. */
static status end_step(stepper *s, state_table *layer) {
    if (s->machine->relabel)
        relabel_unmerged(s);
    table_free(&s->unmerged, &s->budget);
    table_free(layer, &s->budget);
    *layer = s->next;
    s->next = (state_table){0};
    return s->sink.outcome;
}

static status take_step(stepper *s, int step, state_table *layer) {
    int bits;
    log_of_total(layer, &bits);
    status result = begin_step(s, step, layer->used, layer->words, bits);
    result = result == OK ? expand_all(s, layer) : result;
    return result == OK ? end_step(s, layer) : result;
}

static status first_layer(stepper *s, state_table *layer, int limbs) {
    status result = open_table(s, layer, s->machine->words, limbs, 1);
    if (result == OK)
        table_add(layer, s->machine->start, &(word){1}, 1);
    return result;
}

/* Unpacks up to CHUNK states of a shard from `*at` on, as the slots of a table. */
static void unpack_chunk(int_array shard, size_t *at, state_table *chunk) {
    chunk->limbs = shard.at[2];
    size_t size = slot_words(chunk), left = (shard.size - *at) / (2 * size);
    chunk->capacity = left < CHUNK ? left : CHUNK;
    for (size_t i = 0; i < chunk->capacity * size; i++, *at += 2)
        chunk->slots[i] = joined(shard.at + *at);
}

/* Checks the shards, and finds the number of their states and a bound on the bits of their sum. */
static status measure_shards(const arguments *shards, int steps, size_t *states, int *bits,
                             int *most_limbs) {
    const int32_t *first = shards->parts->numbers.at;
    for (size_t number = 0; number < shards->count; number++) {
        int_array shard = shards->parts[number].numbers;
        if (shard.size < SHARD_HEADER || shard.at[0] != first[0] || shard.at[1] != first[1] ||
            !all_within((int_array){shard.at + 1, 2}, 1, 1 << 16) || first[0] < 1 ||
            first[0] > steps)
            return BAD_INPUT;
        size_t size = 2 * (size_t)(shard.at[1] + shard.at[2]);
        if ((shard.size - SHARD_HEADER) % size)
            return BAD_INPUT;
        word sum[shard.at[2] + 1], count[shard.at[2]];
        set_clear(sum, shard.at[2] + 1);
        for (size_t at = SHARD_HEADER; at < shard.size; at += size, ++*states) {
            for (int limb = 0; limb < shard.at[2]; limb++)
                count[limb] = joined(shard.at + at + 2 * (shard.at[1] + limb));
            add_limbs(sum, shard.at[2] + 1, count, shard.at[2]);
        }
        *bits = max_int(*bits, bit_length(sum, shard.at[2] + 1));
        *most_limbs = max_int(*most_limbs, shard.at[2]);
    }
    *bits += bit_length(&(word){shards->count}, 1);
    return OK;
}

/* Takes one step from some shards. Unless they must be merged first, they need no table. */
static status step_from_shards(stepper *s, const arguments *shards, bool merge, int *step,
                               state_table *layer) {
    size_t states = 0;
    int bits = 0, most_limbs = 0;
    status result = measure_shards(shards, s->machine->steps, &states, &bits, &most_limbs);
    if (result != OK)
        return result;
    const int32_t *header = shards->parts->numbers.at;
    if (FIXED_WORDS && header[1] != FIXED_WORDS)
        return BAD_INPUT;
    *step = s->machine->steps - header[0];
    state_table chunk = {header[1], most_limbs, NULL, 0, 0};
    if (!(chunk.slots = calloc(CHUNK * slot_words(&chunk), sizeof(word))))
        return NO_MEMORY;
    result = merge ? open_table(s, layer, chunk.words, limbs_for(bits), 2 * states / 3 + 1)
                   : begin_step(s, *step, states, chunk.words, bits);
    for (size_t number = 0; number < shards->count; number++) {
        int_array shard = shards->parts[number].numbers;
        for (size_t at = SHARD_HEADER; at < shard.size && result == OK;) {
            unpack_chunk(shard, &at, &chunk);
            for (size_t i = 0; merge && i < chunk.capacity; i++)
                table_add(layer, slot_at(&chunk, i), slot_at(&chunk, i) + chunk.words, chunk.limbs);
            result = merge ? OK : expand_all(s, &chunk);
        }
    }
    free(chunk.slots);
    if (result == OK)
        result = merge ? take_step(s, *step, layer) : end_step(s, layer);
    ++*step;
    return result;
}

static inline unsigned shard_by_hash(const state_table *t, const word *key) {
    word hash = 0;
    for (int w = 0; w < WORDS(t); w++)
        hash = mix(hash ^ key[w]);
    return (unsigned)(mix(hash) >> 40) % SHARDS;
}

static status write_shards(const stepper *s, const state_table *t, int steps_left, int_list *out) {
    const machine *m = s->machine;
    size_t size = 2 * slot_words(t), place[SHARDS] = {0};
    size_t total = (1 + SHARD_HEADER) * SHARDS + t->used * size;
    uint8_t *shard_of = calloc(t->capacity, sizeof *shard_of);
    if (!shard_of || total > INT32_MAX || 4 * total > s->budget ||
        !(out->at = large_zeros(4 * total))) {
        free(shard_of);
        return NO_MEMORY;
    }
    for (size_t i = 0; i < t->capacity; i++) {
        const word *key = slot_at(t, i);
        if (*key)
            place[shard_of[i] =
                      (uint8_t)(m->shard_of ? m->shard_of(m, key) : shard_by_hash(t, key))]++;
    }
    out->size = out->capacity = total;
    for (size_t shard = 0, start = SHARDS; shard < SHARDS; shard++) {
        size_t states = place[shard];
        out->at[shard] = (int32_t)start;
        memcpy(out->at + start, (int32_t[]){steps_left, WORDS(t), t->limbs},
               sizeof(int32_t[SHARD_HEADER]));
        place[shard] = start + SHARD_HEADER;
        start += SHARD_HEADER + states * size;
    }
    for (size_t i = 0; i < t->capacity; i++)
        for (size_t half = 0; *slot_at(t, i) && half < size; half++)
            out->at[place[shard_of[i]]++] =
                (int32_t)(uint32_t)(slot_at(t, i)[half / 2] >> 32 * (half & 1));
    free(shard_of);
    return OK;
}

static status advance(stepper *s, arguments *input, state_table *layer, int_list *out) {
    size_t small = (size_t)number_in(input, "small", 0, INT32_MAX);
    bool merge = flag_in(input, "merge");
    const arguments *shards = parts_in(input, "shards");
    if (input->faulty)
        return BAD_INPUT;
    int step = 0, steps = s->machine->steps;
    status result =
        shards->count ? step_from_shards(s, shards, merge, &step, layer) : first_layer(s, layer, 1);
    for (; result == OK && step < steps && layer->used && layer->used < small; step++)
        result = take_step(s, step, layer);
    return result == OK ? write_shards(s, layer, steps - step, out) : result;
}

static status estimate(stepper *s, arguments *input, state_table *layer, int_list *out) {
    size_t beam = (size_t)number_in(input, "beam", 1, INT32_MAX);
    status result = input->faulty ? BAD_INPUT : first_layer(s, layer, 1);
    double scale = 0;
    int bits;
    for (int step = 0; result == OK && step < s->machine->steps && layer->used; step++) {
        if (layer->used > beam) { /* The order of the slots is as good as random. */
            scale += log_of_total(layer, &bits);
            for (size_t i = 0, kept = 0; i < layer->capacity; i++)
                if (*slot_at(layer, i) && kept++ >= beam)
                    *slot_at(layer, i) = 0;
            layer->used = beam;
            scale -= log_of_total(layer, &bits);
        }
        result = take_step(s, step, layer);
    }
    if (result == OK && layer->used)
        list_push(out, (int32_t)fmin(1024 * (scale + log_of_total(layer, &bits)), INT32_MAX));
    return result;
}

/* For a sample, every layer is kept, and each state gets the number of paths from it to the end. */

typedef struct {
    stepper stepper;
    const state_table *after; /* whose counts are those numbers */
    word *number;             /* A sum to add them to, or a rank to subtract them from. */
    int limbs;
    word *chosen, label; /* the successor in which the rank falls */
} sampler;

static void drain_into_sum(sink *from) {
    sampler *s = (sampler *)from;
    const state_table *t = s->after;
    for (int k = 0; k < from->waiting; k++)
        add_limbs(s->number, s->limbs, slot_for(t, from->keys + k * WORDS(t)) + WORDS(t), t->limbs);
    from->waiting = 0;
}

/* Subtracts the count from the rank, unless the rank is below it. Returns whether it is. */
static bool falls_in(word *rank, int limbs, const word *count, int count_limbs) {
    word rest[limbs];
    bool borrow = false;
    for (int i = 0; i < limbs; i++) {
        bool under = __builtin_sub_overflow(rank[i], i < count_limbs ? count[i] : 0, &rest[i]);
        borrow = __builtin_sub_overflow(rest[i], (word)borrow, &rest[i]) || under;
    }
    if (!borrow)
        set_copy(rank, rest, limbs);
    return borrow;
}

static void drain_into_choice(sink *from) {
    sampler *s = (sampler *)from;
    const state_table *t = s->after;
    for (int k = 0; k < from->waiting && !s->chosen; k++) {
        word *slot = slot_for(t, from->keys + k * WORDS(t));
        if (falls_in(s->number, s->limbs, slot + WORDS(t), t->limbs))
            s->chosen = slot, s->label = from->labels[k];
    }
    from->waiting = 0;
}

static status visit_successors(sampler *s, const word *key, void (*drain)(sink *)) {
    stepper *base = &s->stepper;
    base->sink.drain = drain;
    base->machine->expand(base->machine, key, &base->sink);
    drain(&base->sink);
    return must_stop(base->timer, 500) ? STOPPED : OK;
}

/* Gives a layer its numbers of paths. `after` is the next layer, or NULL if it is the last. */
static status count_backwards(sampler *s, int step, state_table *layer, const state_table *after) {
    stepper *base = &s->stepper;
    int bits = 0;
    status result = after ? open_sink(base, step, 0, layer->words) : OK;
    if (after)
        log_of_total(after, &bits);
    state_table counted = {0};
    s->limbs = limbs_for(bits + base->machine->growth_bits), s->after = after;
    if (result == OK)
        result = open_table(base, &counted, layer->words, s->limbs, 2 * layer->used / 3 + 1);
    word number[s->limbs];
    for (size_t i = 0; i < layer->capacity && result == OK; i++) {
        if (!*slot_at(layer, i))
            continue;
        set_clear(s->number = number, s->limbs);
        number[0] = !after;
        result = after ? visit_successors(s, slot_at(layer, i), drain_into_sum) : OK;
        table_add(&counted, slot_at(layer, i), number, s->limbs);
    }
    table_free(layer, &base->budget);
    *layer = counted;
    return result;
}

/* SplitMix64, by Steele, Lea and Flood. */
static inline word random_word(word *seed) {
    word x = *seed += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

/* All paths take a step before any takes the next, since a step may be slow to open. */
static status draw_paths(sampler *s, const state_table *layers, const word *start, int paths,
                         word seed, int_list *out) {
    int steps = s->stepper.machine->steps, limbs = s->limbs = layers->limbs;
    word *first = slot_for(layers, start), *total = first + WORDS(layers);
    int bits = bit_length(total, limbs);
    size_t size = 2 * (size_t)paths * (size_t)steps + 1;
    if (!bits)
        return OK;
    word *ranks = calloc((size_t)paths * (size_t)limbs, sizeof *ranks),
         **at = calloc((size_t)paths, sizeof *at);
    status result = ranks && at && (out->at = calloc(size, sizeof *out->at)) ? OK : NO_MEMORY;
    out->size = out->capacity = result == OK ? size : 0;
    for (int path = 0; path < paths && result == OK; at[path++] = first) {
        word *rank = ranks + (size_t)path * (size_t)limbs;
        do /* Random bits are drawn until they spell a number below the total. */
            for (int i = 0; i < limbs; i++)
                rank[i] = random_word(&seed) & range_mask(0, bits, i);
        while (!falls_in(rank, limbs, total, limbs));
    }
    for (int step = 0; step < steps && result == OK; step++) {
        result = open_sink(&s->stepper, step, 0, layers[step].words);
        for (int path = 0; path < paths && result == OK; path++) {
            s->after = layers + step + 1, s->chosen = NULL;
            s->number = ranks + (size_t)path * (size_t)limbs;
            result = visit_successors(s, at[path], drain_into_choice);
            at[path] = s->chosen;
            int32_t *label = out->at + 1 + 2 * ((size_t)path * (size_t)steps + (size_t)step);
            label[0] = (int32_t)(uint32_t)s->label, label[1] = (int32_t)(uint32_t)(s->label >> 32);
        }
    }
    free(ranks), free(at);
    return result;
}

static status sample(sampler *s, arguments *input, int_list *out) {
    stepper *base = &s->stepper;
    int paths = number_in(input, "paths", 1, INT32_MAX), steps = base->machine->steps;
    int_array seed = array_in(input, "seed", ANY_VALUE);
    if (input->faulty || seed.size != 2)
        return BAD_INPUT;
    state_table *layers = calloc((size_t)steps + 1, sizeof *layers);
    status result = layers ? first_layer(base, layers, 0) : NO_MEMORY;
    for (int step = 0; step < steps && result == OK; step++) {
        result = begin_step(base, step, layers[step].used, layers[step].words, -1);
        result = result == OK ? expand_all(base, &layers[step]) : result;
        result = result == OK ? end_step(base, &layers[step + 1]) : result;
    }
    for (int step = steps; step >= 0 && result == OK; step--)
        result = count_backwards(s, step, &layers[step], step < steps ? &layers[step + 1] : NULL);
    if (result == OK)
        result = draw_paths(s, layers, base->machine->start, paths, joined(seed.at), out);
    for (int step = 0; layers && step <= steps; step++)
        table_free(&layers[step], &base->budget);
    free(layers);
    return result;
}

status VARIANT(run_machine)(machine *m, arguments *input, int_list *out, watch *timer) {
    size_t budget = (size_t)number_in(input, "memory", 0, INT32_MAX) << 20;
    int task = number_in(input, "task", LAYERS_ADVANCE, LAYERS_SAMPLE);
    sampler all = {.stepper = {.machine = m, .budget = budget, .timer = timer}};
    stepper *s = &all.stepper;
    state_table layer = {0};
    status result = input->faulty             ? BAD_INPUT
                    : task == LAYERS_ADVANCE  ? advance(s, input, &layer, out)
                    : task == LAYERS_ESTIMATE ? estimate(s, input, &layer, out)
                                              : sample(&all, input, out);
    free(layer.slots), free(s->next.slots), free(s->unmerged.slots), free(s->sink.keys);
    return result;
}
