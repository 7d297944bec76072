/* Counts triangulations by splitting the region into parts, after Ray and Seidel (2004).
 *
 * Arguments: `points`, `turns`, `allowed` and `memory`, as in sweep.c, and the corners of the
 * `boundary` in counterclockwise order. Result: the count, in 32-bit pieces, lowest first.
 *
 * One side of a polygon lies in exactly one triangle. If the apex is a corner too, the triangle
 * cuts the polygon into two, whose counts multiply. If it is an inner point, the polygon gains a
 * corner. Each polygon is counted once. With no inner points this is the cubic recurrence, and the
 * sweep is the faster way where they are many. */
#include <stdlib.h>

#include "bits.h"
#include "common.h"

enum {
    SET_WORDS = MAX_POINTS / 64,
    LIMBS = 6 * MAX_POINTS / 32 + 1 /* A point adds under 6 bits. */
};

/* The corners start with the two ends of the side that is to get its triangle. */
typedef struct {
    int size;
    uint8_t corners[MAX_POINTS];
    word inner[SET_WORDS];
} polygon;

typedef struct {
    int size;
    uint32_t limbs[LIMBS];
} number;

/* It is followed by its limbs, and then by its corners. */
typedef struct known {
    struct known *next;
    uint8_t corners, limbs;
    uint32_t data[];
} known;

typedef struct {
    int n;
    const int32_t *turns, *allowed;
    word *apexes;     /* by a and b, the points that make an empty triangle on the left of ab */
    bool *is_crossed; /* whether an allowed edge crosses ab */
    known **buckets;
    size_t bucket_count, used, budget;
    char *block; /* from which `block_left` bytes can still be taken */
    size_t block_left;
    pool *memory;
    watch *timer;
    status outcome;
} splitter;

static inline int turn(const splitter *s, int a, int b, int c) {
    return s->turns[(a * s->n + b) * s->n + c];
}

static inline bool cross(const splitter *s, int a, int b, int c, int d) {
    return turn(s, a, b, c) * turn(s, a, b, d) < 0 && turn(s, c, d, a) * turn(s, c, d, b) < 0;
}

static void add_product(number *sum, const number *a, const number *b) {
    for (int i = 0; i < a->size; i++) {
        uint64_t carry = 0;
        for (int j = 0; i + j < LIMBS && (j < b->size || carry); j++, carry >>= 32) {
            carry += sum->limbs[i + j] + (j < b->size ? (uint64_t)a->limbs[i] * b->limbs[j] : 0);
            sum->limbs[i + j] = (uint32_t)carry;
            sum->size = sum->limbs[i + j] ? max_int(sum->size, i + j + 1) : sum->size;
        }
    }
}

/* By the parity of the sides below the point. The points are numbered from left to right. */
static bool encloses(const splitter *s, const polygon *p, int point) {
    bool is_inside = false;
    for (int i = 0, a = p->corners[p->size - 1]; i < p->size; a = p->corners[i++]) {
        int left = min_int(a, p->corners[i]), right = max_int(a, p->corners[i]);
        is_inside ^= left < point && point < right && turn(s, left, right, point) > 0;
    }
    return is_inside;
}

/* Puts the leftmost side first, of those that are not in every triangulation if it has any. Working
 * from one end leaves few different polygons. */
static void turn_to_base(const splitter *s, polygon *p) {
    int best = 0, least = INT32_MAX;
    for (int i = 0; i < p->size; i++) {
        int a = p->corners[i], b = p->corners[i + 1 < p->size ? i + 1 : 0];
        int rank = !s->is_crossed[a * s->n + b] << 16 | min_int(a, b) << 8 | max_int(a, b);
        if (rank < least)
            least = rank, best = i;
    }
    uint8_t turned[MAX_POINTS];
    for (int i = 0; i < p->size; i++)
        turned[i] = p->corners[(best + i) % p->size];
    memcpy(p->corners, turned, (size_t)p->size);
}

static known **bucket_of(const splitter *s, const uint8_t *corners, int size) {
    word hash = 0;
    for (int i = 0; i < size; i++)
        hash = (hash + corners[i] + 1) * 0x9e3779b97f4a7c15;
    return &s->buckets[(mix(hash) >> 20) % s->bucket_count];
}

static inline uint8_t *corners_of(known *k) { return (uint8_t *)(k->data + k->limbs); }

static void *taken(splitter *s, size_t bytes) {
    void *found = bytes > s->budget ? NULL : pool_alloc(s->memory, bytes, 1);
    s->budget -= found ? bytes : 0;
    s->outcome = found ? s->outcome : NO_MEMORY;
    return found;
}

static void grow_buckets(splitter *s) {
    known **old = s->buckets, **grown = taken(s, 4 * (s->bucket_count + 256) * sizeof *grown);
    size_t count = s->bucket_count;
    if (!grown)
        return;
    s->buckets = grown, s->bucket_count = 4 * (count + 256);
    for (size_t i = 0; i < count; i++)
        for (known *k = old[i], *next; k; k = next) {
            known **bucket = bucket_of(s, corners_of(k), k->corners);
            next = k->next, k->next = *bucket, *bucket = k;
        }
}

static void remember(splitter *s, const polygon *p, const number *count) {
    size_t bytes = (sizeof(known) + 4 * (size_t)count->size + (size_t)p->size + 7) / 8 * 8;
    if (++s->used > s->bucket_count)
        grow_buckets(s);
    if (bytes > s->block_left)
        s->block = taken(s, s->block_left = 1 << 16);
    if (s->outcome != OK)
        return;
    known *k = (void *)s->block, **bucket = bucket_of(s, p->corners, p->size);
    s->block += bytes, s->block_left -= bytes;
    k->next = *bucket, k->corners = (uint8_t)p->size, k->limbs = (uint8_t)count->size;
    memcpy(k->data, count->limbs, 4 * (size_t)count->size);
    memcpy(corners_of(*bucket = k), p->corners, (size_t)p->size);
}

static void count_polygon(splitter *s, polygon *p, number *count);

/* Adds the triangulations that have this apex over the first side. `place` is where the apex is
 * among the corners, or 0 for an inner point. */
static void add_apex(splitter *s, const polygon *p, int apex, int place, number *count) {
    int a = p->corners[0], b = p->corners[1];
    for (int i = 1; i < p->size; i++) {
        int c = p->corners[i], d = p->corners[i + 1 < p->size ? i + 1 : 0];
        if (cross(s, a, apex, c, d) || cross(s, b, apex, c, d))
            return;
    }
    polygon one = *p, other = {0};
    if (place) {
        one.size = place, other.size = p->size - place + 1;
        memcpy(one.corners, p->corners + 1, (size_t)one.size);
        memcpy(other.corners, p->corners + place, (size_t)other.size - 1);
        other.corners[other.size - 1] = (uint8_t)a;
        for (int point = -1; (point = set_next(p->inner, point + 1, SET_WORDS)) >= 0;)
            if (!encloses(s, &one, point))
                one.inner[point >> 6] ^= bit(point), set_add(other.inner, point);
    } else {
        memcpy(one.corners + 2, p->corners + 1, (size_t)one.size++ - 1);
        one.corners[1] = (uint8_t)apex, one.inner[apex >> 6] ^= bit(apex);
    }
    number first, second;
    count_polygon(s, &one, &first);
    if (first.size)
        count_polygon(s, &other, &second), add_product(count, &first, &second);
}

static void count_polygon(splitter *s, polygon *p, number *count) {
    count->size = s->outcome == OK, count->limbs[0] = 1;
    if (p->size < 3 || s->outcome != OK)
        return;
    turn_to_base(s, p);
    for (known *k = *bucket_of(s, p->corners, p->size); k; k = k->next)
        if (k->corners == p->size && !memcmp(corners_of(k), p->corners, (size_t)p->size)) {
            memcpy(count->limbs, k->data, 4 * (size_t)(count->size = k->limbs));
            return;
        }
    *count = (number){0};
    const word *apexes = s->apexes + (p->corners[0] * s->n + p->corners[1]) * SET_WORDS;
    for (int place = 2; place < p->size; place++)
        if (set_has(apexes, p->corners[place]))
            add_apex(s, p, p->corners[place], place, count);
    for (int point = -1; (point = set_next(p->inner, point + 1, SET_WORDS)) >= 0;)
        if (set_has(apexes, point))
            add_apex(s, p, point, 0, count);
    if (must_stop(s->timer, 30 * p->size * s->n))
        s->outcome = STOPPED;
    remember(s, p, count);
}

static void find_apexes(splitter *s) {
    int n = s->n;
    for (int a = 0; a < n && !must_stop(s->timer, n * n * n); a++)
        for (int b = a + 1; b < n; b++)
            for (int c = a + 1; c < n && s->allowed[a * n + b]; c++) {
                bool is_empty =
                    turn(s, a, b, c) && s->allowed[a * n + c] && s->allowed[b * n + c] && c > b;
                for (int p = a + 1; p < c && is_empty; p++)
                    is_empty = abs(turn(s, a, b, p) + turn(s, b, c, p) + turn(s, c, a, p)) != 3;
                if (!is_empty)
                    continue;
                int second = turn(s, a, b, c) > 0 ? b : c, third = b + c - second;
                set_add(s->apexes + (a * n + second) * SET_WORDS, third);
                set_add(s->apexes + (second * n + third) * SET_WORDS, a);
                set_add(s->apexes + (third * n + a) * SET_WORDS, second);
            }
    for (int ab = 0; ab < n * n; ab++)
        for (int cd = 0; cd < n * n && s->allowed[ab] && !s->is_crossed[ab]; cd++)
            s->is_crossed[ab] = s->allowed[cd] && cross(s, ab / n, ab % n, cd / n, cd % n);
}

status count_by_splitting(arguments *input, int_list *out, pool *memory, watch *timer) {
    int n = number_in(input, "points", 3, MAX_POINTS);
    size_t budget = (size_t)number_in(input, "memory", 0, INT32_MAX) << 20;
    int_array turns = array_in(input, "turns", -1, 1), allowed = array_in(input, "allowed", 0, 1);
    int_array boundary = array_in(input, "boundary", 0, n - 1);
    if (input->faulty || turns.size != (size_t)(n * n * n) || allowed.size != (size_t)(n * n) ||
        boundary.size > (size_t)n)
        return BAD_INPUT;
    splitter s = {.n = n,
                  .turns = turns.at,
                  .allowed = allowed.at,
                  .budget = budget,
                  .memory = memory,
                  .timer = timer};
    s.apexes = POOL_NEW(memory, word, n * n * SET_WORDS),
    s.is_crossed = POOL_NEW(memory, bool, n *n);
    grow_buckets(&s);
    if (memory->failed || s.outcome != OK)
        return NO_MEMORY;
    polygon whole = {.size = (int)boundary.size};
    for (int w = 0; w < SET_WORDS; w++)
        whole.inner[w] = range_mask(0, n, w);
    for (int i = 0; i < whole.size; i++) {
        if (!set_has(whole.inner, whole.corners[i] = (uint8_t)boundary.at[i]))
            return BAD_INPUT;
        whole.inner[boundary.at[i] >> 6] ^= bit(boundary.at[i]);
    }
    find_apexes(&s);
    number count;
    s.outcome = timer->stopped ? STOPPED : OK;
    count_polygon(&s, &whole, &count);
    for (int i = 0; i < count.size; i++)
        list_push(out, (int32_t)count.limbs[i]);
    return s.outcome;
}
