/* Solves for the next row from nothing, for nodes whose rows are too many to keep.
 *
 * The unknowns are the numbers of ones in the column classes. They sum to r, and over the classes
 * of any placed row to lambda. A backtrack takes the classes from the left and each number from
 * the largest down, within the range that the later classes can still make good.
 *
 * Ranges notice late that dense equations conflict. So the equations are also reduced, modulo a
 * prime, until each ends at a class of its own, whose number the earlier classes then dictate. */
#include "search/designs/design_rows.h"

enum { PRIME = 32749 }; /* above any number of ones */

/* An equation in which a class takes part. */
struct row_term {
    uint16_t equation;
    uint16_t room; /* the most that later classes can add to it */
};

struct row_class {
    int first, size;
    int base, spread; /* it has from `base` to `base + spread` ones */
    int ceiling;      /* its ones in the last row placed */
    bool tight;       /* whether the earlier classes equal that row */
    int extra, least; /* ones above `base`: now, and the fewest worth trying */
    struct row_term *terms, *terms_end;
    const uint16_t *dictated_by; /* the reduced equation that ends here, or NULL */
};

void row_system_init(row_system *s, const design *d, int placed, pool *memory) {
    s->classes = POOL_NEW(memory, struct row_class, d->b + 1);
    s->terms = POOL_NEW(memory, struct row_term, placed * d->r + d->b);
    s->owed = POOL_NEW(memory, int, d->v + 1);
    s->echelon = POOL_NEW(memory, uint16_t, (placed + 1) * (d->b + 1));
    s->row = POOL_NEW(memory, word, d->words);
}

static void pay(row_system *s, const struct row_class *class, int ones) {
    for (const struct row_term *term = class->terms; term < class->terms_end; term++)
        s->owed[term->equation] -= ones;
}

/* Gives the current class one more than its largest value, so that stepping down comes next. */
static void enter(row_system *s) {
    struct row_class *class = &s->classes[s->current];
    int most = class->tight ? min_int(class->spread, class->ceiling - class->base) : class->spread;
    int least = 0;
    for (const struct row_term *term = class->terms; term < class->terms_end; term++) {
        most = min_int(most, s->owed[term->equation]);
        least = max_int(least, s->owed[term->equation] - term->room);
    }
    if (class->dictated_by && least <= most) {
        int64_t rest = class->dictated_by[s->class_count];
        for (int i = 0; i < s->current; i++)
            rest += (PRIME - class->dictated_by[i]) * s->classes[i].extra;
        least = max_int(least, (int)(rest % PRIME));
        most = min_int(most, (int)(rest % PRIME));
    }
    class->least = least;
    class->extra = most + 1;
    pay(s, class, class->extra);
}

/* Gaussian elimination from the last class backwards, on the numbers of ones above `base`. */
static void reduce_equations(row_system *s, const design *d, int placed) {
    int count = s->class_count, width = count + 1;
    memset(s->echelon, 0, (size_t)((placed + 1) * width) * sizeof *s->echelon);
    for (int i = 0; i < count; i++)
        for (const struct row_term *term = s->classes[i].terms; term < s->classes[i].terms_end;
             term++)
            s->echelon[min_int(term->equation, placed) * width + i] = s->classes[i].spread > 0;
    for (int e = 0; e <= placed; e++) {
        uint16_t *equation = s->echelon + e * width;
        equation[count] = (uint16_t)((s->owed[e < placed ? e : d->v] + PRIME) % PRIME);
        for (int last = count - 1; last >= 0; last--) {
            if (!equation[last])
                continue;
            const uint16_t *pivot = s->classes[last].dictated_by;
            if (!pivot) {
                for (uint32_t i = 0, scale = inverse_modulo(equation[last], PRIME);
                     i < (uint32_t)width; i++)
                    equation[i] = (uint16_t)(equation[i] * scale % PRIME);
                s->classes[last].dictated_by = equation;
                break;
            }
            for (uint32_t i = 0, scale = PRIME - (uint32_t)equation[last]; i < (uint32_t)width; i++)
                equation[i] = (uint16_t)((equation[i] + scale * pivot[i]) % PRIME);
        }
    }
}

void row_system_start(row_system *s, const design *d, const columns *c, bool descending,
                      bool leading) {
    int words = WORDS(d), count = 0;
    struct row_term *term = s->terms;
    for (int i = 0; i < c->placed; i++)
        s->owed[i] = d->lambda;
    s->owed[d->v] = d->r;
    for (int first = 0, stop; first < d->b; first = stop) {
        stop = set_next(c->last, first, words) + 1;
        struct row_class *class = &s->classes[count++];
        *class = (struct row_class){.first = first, .size = stop - first, .terms = term};
        if (!set_has(full_columns(d, c), first)) {
            class->base = set_has(c->forced, first) ? class->size : leading;
            class->spread = class->size - class->base;
            leading = false;
        }
        for (int i = 0; i < c->placed; i++)
            if (set_has(d->rows + i * words, first)) {
                term++->equation = (uint16_t)i;
                class->ceiling = i == c->placed - 1 ? class->size : 0;
            }
        term++->equation = (uint16_t)d->v;
        class->terms_end = term;
        pay(s, class, class->base);
    }
    uint16_t room[d->v + 1];
    memset(room, 0, sizeof room);
    for (struct row_class *class = s->classes + count; class -- > s->classes;)
        for (term = class->terms; term < class->terms_end; term++) {
            term->room = room[term->equation];
            room[term->equation] += (uint16_t) class->spread;
        }
    s->class_count = count;
    reduce_equations(s, d, c->placed);
    s->current = 0;
    s->exhausted = false;
    s->classes->tight = descending && c->placed;
    enter(s);
}

static void write_row(row_system *s, const design *d) {
    set_clear(s->row, WORDS(d));
    for (const struct row_class *class = s->classes; class < s->classes + s->class_count;
         class ++) {
        int stop = class->first + class->base + class->extra;
        for (int w = class->first >> 6; 64 * w < stop; w++)
            s->row[w] |= range_mask(class->first, stop, w);
    }
}

rows_result row_system_next(row_system *s, const design *d, int64_t *steps, watch *timer) {
    while (!s->exhausted) {
        if (--*steps < 0)
            return ROWS_TOO_MANY;
        if (must_stop(timer, 10 + 2 * d->k))
            return ROWS_HALTED;
        struct row_class *class = &s->classes[s->current];
        if (class->extra <= class->least) {
            pay(s, class, -class->extra);
            s->exhausted = s->current-- == 0;
            continue;
        }
        class->extra--;
        pay(s, class, -1);
        if (s->current == s->class_count - 1) {
            write_row(s, d);
            *steps -= s->class_count / 4;
            return ROWS_OK;
        }
        class[1].tight = class->tight && class->base + class->extra == class->ceiling;
        s->current++;
        enter(s);
    }
    return ROWS_END;
}
