#include "canon/chain.h"

#include <math.h>

#include "bits.h"

/* An orbit that is short by one point lowers the order by far more than this. */
static const double LOG_TOLERANCE = 1e-6;

void chain_builder_init(chain_builder *b, int degree, pool *memory) {
    *b = (chain_builder){.degree = degree, .memory = memory};
    b->element = POOL_NEW(memory, uint16_t, degree);
    b->queue = POOL_NEW(memory, uint16_t, degree);
}

static int random_below(chain_builder *b, int bound) {
    return (int)((mix(++b->seed) >> 32) * (word)bound >> 32);
}

static void set_identity(uint16_t *element, int degree) {
    for (int p = 0; p < degree; p++)
        element[p] = (uint16_t)p;
}

/* The first, and then the second. */
static void multiply(uint16_t *element, const uint16_t *factor, int degree) {
    for (int p = 0; p < degree; p++)
        element[p] = factor[element[p]];
}

static bool in_orbit(const chain_level *level, int point) {
    return level->step[point] || point == level->orbit[0];
}

/* Divides an element by the levels from `first` on. Returns the level whose orbit it then leaves,
 * which may be a new one, or -1 if it is in the group. */
static int sift(chain_builder *b, const chain *c, int first, uint16_t *element) {
    const chain_level *level = c->levels;
    for (int j = 0; j < c->level_count; j++, level = level->next) {
        if (j < first)
            continue;
        if (!in_orbit(level, element[level->orbit[0]]))
            return j;
        move_to_root(level->step, element[level->orbit[0]], element, b->degree);
        b->timer->budget -= 2 * b->degree;
    }
    for (int p = 0; p < b->degree; p++)
        if (element[p] != p)
            return c->level_count;
    return -1;
}

/* Level j, which if it is new has the first point that the element moves as its base. */
static chain_level *level_for(chain_builder *b, chain *c, int j, const uint16_t *element) {
    chain_level **link = &c->levels;
    for (int i = 0; i < j; i++)
        link = &(*link)->next;
    if (!*link) {
        chain_level *level = POOL_NEW(b->memory, chain_level, 1);
        uint16_t *orbit = POOL_NEW(b->memory, uint16_t, b->degree);
        schreier_tree step = POOL_NEW(b->memory, const uint16_t *, b->degree);
        if (b->memory->failed)
            return NULL;
        *level = (chain_level){.orbit = orbit, .step = step};
        *link = level;
    }
    chain_level *level = *link;
    if (j == c->level_count) {
        c->level_count++;
        for (int i = 0; i < level->orbit_size; i++)
            level->step[level->orbit[i]] = NULL;
        level->move_count = 0;
        level->orbit_size = 1;
        for (level->orbit[0] = 0; element[level->orbit[0]] == level->orbit[0];)
            level->orbit[0]++;
    }
    return level;
}

/* Adds a generator to level j, and grows its orbit. With `keep_tree`, the old points keep their
 * ways to the base; otherwise all get the shortest. */
static chain_level *add_move(chain_builder *b, chain *c, int j, const uint16_t *element,
                             bool keep_tree) {
    chain_level *level = level_for(b, c, j, element);
    if (!level)
        return NULL;
    move **link = &level->moves;
    for (int i = 0; i < level->move_count; i++)
        link = &(*link)->next;
    if (!*link) {
        move *made = POOL_NEW(b->memory, move, 1);
        uint16_t *images = POOL_NEW(b->memory, uint16_t, 2 * b->degree);
        if (b->memory->failed)
            return NULL;
        *made = (move){NULL, images, images + b->degree};
        *link = made;
    }
    level->move_count++;
    for (int p = 0; p < b->degree; p++) {
        (*link)->image[p] = element[p];
        (*link)->undo[element[p]] = (uint16_t)p;
    }
    c->log_order -= log(level->orbit_size);
    while (!keep_tree && level->orbit_size > 1)
        level->step[level->orbit[--level->orbit_size]] = NULL;
    for (int i = 0; i < level->orbit_size; i++) {
        const move *m = level->moves;
        for (int k = 0; k < 2 * level->move_count; m = k++ & 1 ? m->next : m) {
            int point = (k & 1 ? m->undo : m->image)[level->orbit[i]];
            if (!in_orbit(level, point)) {
                level->step[point] = k & 1 ? m->image : m->undo;
                level->orbit[level->orbit_size++] = (uint16_t)point;
            }
        }
    }
    c->log_order += log(level->orbit_size);
    return level;
}

/* Sifts `b->element` into the chain. */
static bool absorb(chain_builder *b, chain *c) {
    int j = sift(b, c, 0, b->element);
    return (j < 0 || add_move(b, c, j, b->element, false)) && !must_stop(b->timer, b->degree);
}

/* Makes the levels from j on the chain of the group that they and `b->element` generate, by sifting
 * every Schreier generator that is new (Knuth, Efficient representation of perm groups, 1991). */
static bool include(chain_builder *b, chain *c, int j) {
    int n = b->degree;
    memcpy(b->queue, b->element, (size_t)n * sizeof *b->queue);
    if (must_stop(b->timer, 4 * n))
        return false;
    if (sift(b, c, j, b->queue) < 0)
        return true;
    chain_level *level = level_for(b, c, j, b->element);
    int old_points = level ? level->orbit_size : 0;
    if (!level || !add_move(b, c, j, b->element, true))
        return false;
    for (int i = 0; i < level->orbit_size; i++) {
        const move *m = level->moves;
        for (int k = 0; k < level->move_count; k++, m = m->next) {
            if (i < old_points && k < level->move_count - 1)
                continue;
            set_identity(b->queue, n);
            move_to_root(level->step, level->orbit[i], b->queue, n);
            for (int p = 0; p < n; p++)
                b->element[b->queue[p]] = m->image[p];
            move_to_root(level->step, m->image[level->orbit[i]], b->element, n);
            if (!include(b, c, j + 1))
                return false;
        }
    }
    return true;
}

static bool restart(chain_builder *b, chain *c) {
    c->level_count = 0;
    c->log_order = 0;
    if (!c->step) {
        c->least = POOL_NEW(b->memory, uint16_t, b->degree);
        c->step = POOL_NEW(b->memory, const uint16_t *, b->degree);
    }
    return !b->memory->failed;
}

static void find_orbits(chain_builder *b, chain *c) {
    memset(c->least, UINT8_MAX, (size_t)b->degree * sizeof *c->least);
    for (int root = 0; root < b->degree; root++) {
        if (c->least[root] != UINT16_MAX)
            continue;
        b->queue[0] = c->least[root] = (uint16_t)root;
        c->step[root] = NULL;
        for (int i = 0, size = 1; i < size; i++) {
            const chain_level *level = c->levels;
            for (int j = 0; j < c->level_count; j++, level = level->next) {
                const move *m = level->moves;
                for (int k = 0; k < level->move_count; k++, m = m->next) {
                    uint16_t point = m->image[b->queue[i]];
                    if (c->least[point] == UINT16_MAX) {
                        c->least[point] = (uint16_t)root;
                        c->step[point] = m->undo;
                        b->queue[size++] = point;
                    }
                }
            }
        }
    }
    b->timer->budget -= 4 * b->degree * (c->level_count + 1);
}

/* Product replacement (Celler and others, 1995): slots that go on generating the group are
 * multiplied by each other, and into a last one, which wanders through it. */
static bool absorb_products(chain_builder *b, chain *c, int_array generators, double log_order) {
    int n = b->degree, given = (int)(generators.size / (size_t)n), slots = given + 4;
    pool scratch = {0};
    uint16_t *slot = POOL_NEW(&scratch, uint16_t, (size_t)(slots + 1) * (size_t)n);
    bool running = slot != NULL;
    for (size_t i = 0; running && i < (size_t)(slots + 1) * (size_t)n; i++)
        slot[i] = (uint16_t)generators.at[i % generators.size];
    for (int round = 0; running && c->log_order < log_order - LOG_TOLERANCE; round++) {
        int one = random_below(b, slots), other = (one + 1 + random_below(b, slots - 1)) % slots;
        multiply(slot + one * n, slot + other * n, n);
        multiply(slot + slots * n, slot + one * n, n);
        memcpy(b->element, slot + slots * n, (size_t)n * sizeof *slot);
        running = round < 10 * slots ? !must_stop(b->timer, 2 * n) : absorb(b, c);
    }
    pool_free(&scratch);
    return running;
}

bool chain_generate(chain_builder *b, chain *c, int_array generators, double log_order) {
    if (!restart(b, c) || (log_order > 0 && !absorb_products(b, c, generators, log_order)))
        return false;
    for (size_t first = 0; log_order < 0 && first < generators.size; first += (size_t)b->degree) {
        for (int p = 0; p < b->degree; p++)
            b->element[p] = (uint16_t)generators.at[first + (size_t)p];
        if (!include(b, c, 0))
            return false;
    }
    find_orbits(b, c);
    return true;
}

/* Makes `b->element` uniform in the group. */
static void draw_element(chain_builder *b, const chain *group) {
    set_identity(b->element, b->degree);
    const chain_level *level = group->levels;
    for (int j = 0; j < group->level_count; j++, level = level->next)
        move_to_root(level->step, level->orbit[random_below(b, level->orbit_size)], b->element,
                     b->degree);
    b->timer->budget -= 2 * b->degree * group->level_count;
}

/* The stabiliser of a point that is the least in its orbit. */
static bool chain_stabiliser(chain_builder *b, chain *c, const chain *group, int point) {
    if (!restart(b, c))
        return false;
    int orbit_size = 0;
    for (int p = 0; p < b->degree; p++)
        orbit_size += group->least[p] == point;
    while (c->log_order < group->log_order - log(orbit_size) - LOG_TOLERANCE) {
        draw_element(b, group);
        move_to_root(group->step, b->element[point], b->element, b->degree);
        if (!absorb(b, c))
            return false;
    }
    find_orbits(b, c);
    return true;
}

bool chain_set_stabiliser(chain_builder *b, chain *c, const chain *const *fixing,
                          const uint16_t *points, int count) {
    if (!restart(b, c))
        return false;
    double log_order = fixing[count]->log_order;
    for (int factor = 2; factor <= count; factor++)
        log_order += log(factor);
    while (c->log_order < log_order - LOG_TOLERANCE) {
        uint16_t *left = memcpy(b->queue, points, (size_t)count * sizeof *points);
        draw_element(b, fixing[count]);
        for (int depth = 0; depth < count; depth++) {
            int drawn = depth + random_below(b, count - depth);
            move_to_root(fixing[depth]->step, b->element[left[drawn]], b->element, b->degree);
            left[drawn] = left[depth];
        }
        if (!absorb(b, c))
            return false;
    }
    find_orbits(b, c);
    return true;
}

void stabilisers_init(stabilisers *s, int most_points, pool *memory) {
    s->group = POOL_NEW(memory, const chain *, most_points + 1);
    s->chains = POOL_NEW(memory, chain, most_points + 1);
}

bool fix_points(chain_builder *b, stabilisers *s, const uint16_t *points, int count) {
    for (; s->ready <= count; s->ready++) {
        const chain *group = s->group[s->ready - 1];
        int point = points[s->ready - 1];
        if (group->least[point] != point)
            break;
        bool moved = false;
        for (int p = point + 1; group->level_count && p < b->degree; p++)
            moved |= group->least[p] == point;
        if (moved && !chain_stabiliser(b, &s->chains[s->ready], group, point))
            return false;
        s->group[s->ready] = moved ? &s->chains[s->ready] : group;
    }
    return true;
}
