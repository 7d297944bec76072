#include "search/augmentation/subarrays.h"

#include <stdlib.h>

#include "digraph.h"
#include "kernels/kernels.h"

/* Checkpoints hold the numbers of subarrays, which depend on MOST_LISTED. */
enum { MOST_LISTED = 1 << 13, PAGE = 64, MOST_WORDS = MAX_SUBARRAY / 64 };

static inline word *subarray_at(const subarrays *s, const subarray_list *list, size_t number) {
    return list->at + number * (size_t)s->words;
}

static bool append(const subarrays *s, subarray_list *list, const word *subarray) {
    if (list->count == list->capacity) {
        size_t capacity = 2 * list->capacity + 16;
        word *larger = realloc(list->at, capacity * (size_t)s->words * sizeof *larger);
        if (!larger)
            return false;
        *list = (subarray_list){larger, list->count, capacity};
    }
    set_copy(subarray_at(s, list, list->count++), subarray, s->words);
    return true;
}

typedef struct {
    subarrays *subarrays;
    store *store;
    const subarray_list *allowed; /* or NULL */
    word subarray[MOST_WORDS];
    watch *timer;
} listing;

/* In a run of subarrays that agree before this place, the first that has a 0 there. */
static size_t first_zero(const listing *l, int place, size_t from, size_t to) {
    while (from < to) {
        size_t middle = (from + to) / 2;
        if (set_has(subarray_at(l->subarrays, l->allowed, middle), place))
            from = middle + 1;
        else
            to = middle;
    }
    return from;
}

/* The allowed subarrays from `from` up to `to` agree with ours so far. FAILS means too many
 * subarrays. */
static outcome extend(listing *l, int place, int room, size_t from, size_t to) {
    subarrays *s = l->subarrays;
    if (place == s->size && s->all.count == MOST_LISTED)
        return FAILS;
    if (place == s->size)
        return append(s, &s->all, l->subarray) ? HOLDS : INTERRUPTED;
    size_t ones_end = l->allowed ? first_zero(l, place, from, to) : to;
    size_t zeros_start = l->allowed ? ones_end : from;
    outcome result = HOLDS;
    for (int value = 1; value >= 0 && result == HOLDS; value--) {
        literal wanted = literal_of(s->cells.at[place]) ^ !value;
        int left = room - value * s->weight[place];
        if (!l->store->value[wanted] || left < 0 || (value ? from == ones_end : zeros_start == to))
            continue;
        store_mark before = mark_of(l->store);
        int64_t work = l->store->work;
        bool is_forced = l->store->value[wanted] == 1;
        bool fits = is_forced || (require(l->store, wanted) && propagate(l->store));
        l->subarray[place / 64] =
            (l->subarray[place / 64] & ~bit(place)) | (value ? bit(place) : 0);
        if (must_stop(l->timer, l->store->work - work + 10) || l->store->failed)
            result = INTERRUPTED;
        else if (fits)
            result = extend(l, place + 1, left, value ? from : zeros_start, value ? ones_end : to);
        if (!is_forced)
            undo_to(l->store, before);
    }
    return result;
}

static void close_search(subarrays *s) {
    if (s->search)
        MODEL_SEARCH.free(&s->search->base);
    free(s->search);
    pool_free(&s->test.memory);
    s->search = NULL;
}

bool list_subarrays(subarrays *s, store *values, const subarrays *earlier, int most, watch *timer) {
    close_search(s);
    s->all.count = s->page.count = s->moves.size = s->first = 0;
    listing l = {s, values, earlier && earlier->is_listed ? &earlier->all : NULL, .timer = timer};
    outcome result = extend(&l, 0, most, 0, l.allowed ? l.allowed->count : 1);
    s->is_listed = result == HOLDS;
    return result != INTERRUPTED;
}

/* The place of a subarray in the list of all, or the length of that list. */
static size_t place_in_all(const subarrays *s, const word *subarray) {
    size_t from = 0, to = s->all.count;
    while (from < to) {
        size_t middle = (from + to) / 2;
        if (set_greater(subarray_at(s, &s->all, middle), subarray, s->words))
            from = middle + 1;
        else
            to = middle;
    }
    bool is_there =
        from < s->all.count && !set_greater(subarray, subarray_at(s, &s->all, from), s->words);
    return is_there ? from : s->all.count;
}

/* Runs that can be exchanged have their ones in different places, since they are the values of a
 * line. So they descend if their first ones ascend. */
static void move_subarray(const subarrays *s, const int32_t *move, const word *subarray,
                          word *image) {
    int length = s->size / s->blocks, count = 0;
    int16_t ones[MAX_SUBARRAY], first[MAX_SUBARRAY], rank[MAX_SUBARRAY];
    for (int block = 0; block < s->blocks; block++)
        first[block] = MAX_SUBARRAY;
    for (int w = 0; w < s->words; w++)
        FOR_EACH(place, subarray[w]) {
            int to = ones[count++] = (int16_t)move[64 * w + (int)place];
            first[to / length] = (int16_t)min_int(first[to / length], to % length);
        }
    for (int block = 0; block < s->blocks; block++) {
        rank[block] = 0;
        for (int other = 0; other < s->blocks; other++)
            rank[block] = (int16_t)(rank[block] + (first[other] < first[block]));
    }
    set_clear(image, s->words);
    for (int i = 0; i < count; i++)
        set_add(image, rank[ones[i] / length] * length + ones[i] % length);
}

/* A subarray that propagation has left out leads to no object, and so neither does its orbit. Such
 * an orbit may fall apart here, which only repeats a dead end. */
bool keep_orbit_leaders(subarrays *s, watch *timer) {
    uint16_t queue[MOST_LISTED];
    word seen[MOST_LISTED / 64 + 1], image[MOST_WORDS];
    set_clear(seen, (int)s->all.count / 64 + 1);
    set_add(seen, (int)s->all.count);
    s->page.count = 0;
    for (size_t leader = 0; s->is_listed && leader < s->all.count; leader++) {
        if (set_has(seen, (int)leader))
            continue;
        if (!append(s, &s->page, subarray_at(s, &s->all, leader)))
            return false;
        set_add(seen, queue[0] = (uint16_t)leader);
        for (size_t done = 0, size = 1; done < size; done++)
            for (size_t move = 0; move < s->moves.size; move += (size_t)s->size) {
                move_subarray(s, s->moves.at + move, subarray_at(s, &s->all, queue[done]), image);
                size_t place = place_in_all(s, image);
                if (!set_has(seen, (int)place))
                    set_add(seen, queue[size++] = (uint16_t)place);
                if (must_stop(timer, 50 + 2 * s->size))
                    return false;
            }
    }
    /* The search for the largest subarrays must know that the runs can be exchanged. */
    for (int block = 1; !s->is_listed && block < s->blocks; block++)
        for (int place = 0, length = s->size / s->blocks; place < s->size; place++)
            list_push(&s->moves,
                      place + length * ((place / length == block - 1) - (place / length == block)));
    return !s->moves.failed;
}

canon_maker VARIANT(make_generated_group);

static status open_test(subarrays *s) {
    int32_t size = s->size;
    arguments parts[] = {{"cells", .numbers = {&size, 1}},
                         {"degree", .numbers = {&size, 1}},
                         {"generators", .numbers = {s->moves.at, s->moves.size}},
                         {.name = "factors"}};
    arguments given = {.parts = parts, .count = sizeof parts / sizeof *parts};
    s->test = (canon){0};
    return VARIANT(make_generated_group)(&s->test, &given);
}

/* The search for any model, with the subarray as its cells and the store's values as given. */
static bool open_search(subarrays *s, const store *values, const arguments *model) {
    enum { OWN = 4, MOST = 16 };
    arguments parts[MOST] = {{"cells", .numbers = s->cells},
                             {"order", .numbers = {s->order, (size_t)s->size}},
                             {.name = "free"},
                             {.name = "lazy"}};
    assert(OWN + model->count <= MOST);
    memcpy(parts + OWN, model->parts, model->count * sizeof *parts);
    for (int place = 0; place < s->size; place++)
        s->order[place] = place + 1;
    close_search(s);
    s->first = s->page.count = 0;
    arguments given = {.parts = parts, .count = OWN + model->count};
    model_search *m = s->search = calloc(1, sizeof *m);
    if (!m || (s->moves.size && open_test(s) != OK) ||
        MODEL_SEARCH.open(&m->base, &given, s->moves.size ? &s->test : NULL) != OK) {
        close_search(s);
        return false;
    }
    for (int i = 0; i < values->trail_size; i++)
        m->base.done |= !require(&m->store, values->trail[i]);
    m->base.done = m->base.done || !propagate(&m->store);
    m->root = mark_of(&m->store);
    return true;
}

bool find_subarray(subarrays *s, uint64_t number, const word **found, const store *values,
                   const arguments *model, watch *timer) {
    if (!s->is_listed && (!s->search || number < s->first)) {
        timer->budget -= 200 * (int64_t)values->variables;
        if (!open_search(s, values, model))
            return false;
    }
    while (!s->is_listed && !s->search->base.done && number >= s->first + s->page.count) {
        uint8_t cells[MAX_SUBARRAY];
        word subarray[MOST_WORDS];
        uint64_t more = 0;
        bool was_over = timer->slice_over;
        timer->slice_over = false;
        status result = MODEL_SEARCH.next(&s->search->base, cells, 1, &more, timer);
        timer->slice_over |= was_over;
        if (s->page.count == PAGE && more) {
            s->first += PAGE;
            s->page.count = 0;
        }
        for (int w = 0; more && w < s->words; w++)
            subarray[w] = pack_ones(cells + 64 * w, min_int(s->size - 64 * w, 64));
        if ((more && !append(s, &s->page, subarray)) || result != OK)
            return false;
    }
    *found = number < s->first + s->page.count ? subarray_at(s, &s->page, number - s->first) : NULL;
    return true;
}

void free_subarrays(subarrays *s) {
    close_search(s);
    free(s->all.at);
    free(s->page.at);
    free(s->moves.at);
}
