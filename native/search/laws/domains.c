#include "search/laws/domains.h"

void shrink_domain(domains *d, int32_t slot, word domain) {
    int index = d->entry_at[slot];
    const crossing *c = &d->crossings[index];
    for (int i = 0; c->has_needs && i < c->arity; i++)
        if (c->line[i]->needed && !c->line[i]->changed)
            (d->changed_lines[d->changed_count++] = c->line[i])->changed = true;
    if (!(domain & (domain - 1))) {
        int value = lowest_bit(domain);
        for (int i = 0; i < c->arity; i++) {
            c->line[i]->open ^= bit(c->place[i]);
            c->line[i]->holders[value] ^= bit(c->place[i]);
        }
        d->value[slot] = (int8_t)value;
        d->when[index] = d->trail_size;
        d->assigned[d->assigned_count++] = index;
    }
    d->trail[d->trail_size++] = (domain_change){slot, d->domain[slot]};
    d->domain[slot] = domain;
}

void undo_domains(domains *d, int trail_size) {
    while (d->assigned_count && d->when[d->assigned[d->assigned_count - 1]] >= trail_size) {
        int index = d->assigned[--d->assigned_count], slot = d->signature.entries[index].slot;
        const crossing *c = &d->crossings[index];
        for (int i = 0, value = d->value[slot]; i < c->arity; i++) {
            c->line[i]->open ^= bit(c->place[i]);
            c->line[i]->holders[value] ^= bit(c->place[i]);
        }
        d->value[slot] = UNKNOWN;
    }
    for (int i = d->trail_size - 1; i >= trail_size; i--)
        d->domain[d->trail[i].slot] = d->trail[i].domain;
    d->trail_size = trail_size;
    while (d->changed_count)
        d->changed_lines[--d->changed_count]->changed = false;
}

bool keep_distinct(domains *d, int index) {
    const crossing *c = &d->crossings[index];
    int value = d->value[d->signature.entries[index].slot];
    for (int i = 0; i < c->arity; i++) {
        const line *l = c->line[i];
        if (!l->distinct)
            continue;
        if (l->holders[value] != bit(c->place[i]))
            return false;
        FOR_EACH(place, l->open)
        restrict_entry(d, l->first_slot + (int)place * l->stride, ~bit(value));
    }
    return true;
}

bool place_needed_values(domains *d) {
    while (d->changed_count) {
        line *l = d->changed_lines[--d->changed_count];
        l->changed = false;
        if (!l->open)
            continue;
        word once = 0, twice = 0, placed = 0;
        FOR_EACH(place, l->needed) {
            word domain = d->domain[l->first_slot + (int)place * l->stride];
            twice |= once & domain;
            once |= domain;
            placed |= l->open >> place & 1 ? 0 : domain;
        }
        if (once != l->needed)
            return false;
        word single = once & ~twice & ~placed;
        FOR_EACH(place, single ? l->open : 0) {
            int32_t slot = l->first_slot + (int)place * l->stride;
            word own = d->domain[slot] & single;
            if (own && !restrict_entry(d, slot, own & (own - 1) ? 0 : own))
                return false;
        }
    }
    return true;
}

static void add_lines(domains *d, int index, int_array distinct, pool *memory) {
    const entry *e = &d->signature.entries[index];
    const table *t = e->table;
    crossing *c = &d->crossings[index];
    for (uint8_t i = 0; i < t->arity; c->arity = ++i) {
        c->place[i] = (uint8_t)(e->point[i] - t->argument[i].first);
        int32_t first = e->slot - c->place[i] * t->stride[i];
        line **at = &d->line_at[first - t->stride[i]];
        if (!*at) {
            if (!(*at = pool_alloc(memory, 1, sizeof **at + (size_t)t->result.size * sizeof(word))))
                return;
            **at = (line){.open = all_vertices(t->argument[i].size),
                          .holders = (word *)(*at + 1),
                          .first_slot = first,
                          .stride = t->stride[i],
                          .length = (uint8_t)t->argument[i].size,
                          .position = i};
            for (size_t k = 0; k + 1 < distinct.size; k += 2)
                (*at)->distinct |=
                    distinct.at[k] == t - d->signature.tables && distinct.at[k + 1] == i;
            if ((*at)->distinct && t->argument[i].size == t->result.size)
                (*at)->needed = (*at)->open;
            d->empty |= (*at)->distinct && t->argument[i].size > t->result.size;
        }
        c->line[i] = *at;
        c->has_needs |= (*at)->needed != 0;
    }
}

status domains_init(domains *d, int_array distinct, pool *memory) {
    const signature *s = &d->signature;
    d->value = POOL_NEW(memory, int8_t, s->slots);
    d->domain = POOL_NEW(memory, word, s->slots);
    d->entry_at = POOL_NEW(memory, int32_t, s->slots);
    d->line_at = POOL_NEW(memory, line *, s->slots);
    d->changed_lines = POOL_NEW(memory, line *, s->slots);
    d->crossings = POOL_NEW(memory, crossing, s->entry_count);
    d->when = POOL_NEW(memory, int32_t, s->entry_count);
    d->assigned = POOL_NEW(memory, int32_t, s->entry_count);
    d->trail = POOL_NEW(memory, domain_change, s->cells);
    if (memory->failed)
        return NO_MEMORY;
    memset(d->value, UNKNOWN, (size_t)s->slots);
    memset(d->entry_at, -1, (size_t)s->slots * sizeof *d->entry_at);
    memset(d->domain, -1, (size_t)s->slots * sizeof *d->domain);
    for (int index = 0; index < s->entry_count; index++) {
        const entry *e = &s->entries[index];
        add_lines(d, index, distinct, memory);
        if (memory->failed)
            return NO_MEMORY;
        d->entry_at[e->slot] = index;
        d->domain[e->slot] = all_vertices(e->table->result.size);
        d->empty |= !d->domain[e->slot];
        if (d->domain[e->slot] == 1)
            shrink_domain(d, e->slot, 1);
    }
    return OK;
}
