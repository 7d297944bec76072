/* Counts crossing-free graphs by the sweep of Wettstein (2017), with components as in Nakahata,
 * Horiyama, Minato and Yamanaka (2020).
 *
 * Arguments: those of layers.h; the number of `points` and their `turns`, as in plane.h, with the
 * points in order from left to right; a matrix of `edges`, with 0 for one that is not allowed, 1 if
 * it is and 2 if it is required; whether the graph is `connected` and `acyclic`; and the
 * `least_degree` and `most_degree`. The label of a step is 1 + a * points + b for the edge ab.
 *
 * Edges are added from below, and a new edge closes the points under it. Of the edges with nothing
 * above them, the rightmost is always the last one added, so a graph is one path. A state says
 * which points are still free and which are closed, and of the others, the live ones, whatever the
 * conditions need. It also has a mark, the left end of the last edge, which the next must pass. */
#include "count/layers.h"

enum { MARK_BITS = 6, DEGREE_PLANES = 6, MOST_WORDS = 12, SHARDING_POINTS = 5 };

/* Each word is a set of points. */
typedef struct {
    bool is_finished;
    int mark, required; /* the required edges so far */
    word live, closed;
    word first, last;           /* of the live points in each component. No two components cross. */
    word has_open_edge;         /* to the next live point, so that it must not be added again */
    word degree[DEGREE_PLANES]; /* of the live points, in binary */
} plane_state;

typedef struct {
    machine machine;
    int n, least_degree, most_degree, required, step;
    bool connected, acyclic;
    bool has_components, has_open_edges;
    int degree_planes, required_bits, words;
    const int32_t *edges;
    word all, *above, *below; /* by edge: the points between its ends that are on that side */
    word allowed[MAX_SWEPT_POINTS];
    word start[MOST_WORDS];
} plane_machine;

typedef struct {
    word *words;
    int place;
} bit_stream;

static inline void put_bits(bit_stream *s, word value, int bits) {
    int shift = s->place & 63, w = FIXED_WORDS == 1 ? 0 : s->place >> 6;
    s->words[w] |= value << shift;
    if (FIXED_WORDS != 1 && shift + bits > 64)
        s->words[w + 1] |= value >> (64 - shift);
    s->place += bits;
}

static inline word get_bits(bit_stream *s, int bits) {
    int shift = s->place & 63, w = FIXED_WORDS == 1 ? 0 : s->place >> 6;
    word value = s->words[w] >> shift;
    if (FIXED_WORDS != 1 && shift + bits > 64)
        value |= s->words[w + 1] << (64 - shift);
    s->place += bits;
    return value & range_mask(0, bits, 0);
}

/* A point that is not live is never first in a component, so those two sets share their bits. */
static inline void pack(const plane_machine *m, const plane_state *s, word *key) {
    set_clear(key, WORDS(m));
    bit_stream to = {key, 0};
    put_bits(&to, (word)s->mark << 2 | (word)s->is_finished << 1 | 1, MARK_BITS + 2);
    put_bits(&to, s->live, m->n);
    put_bits(&to, s->closed | s->first, m->n);
    if (m->has_components)
        put_bits(&to, s->last, m->n);
    if (m->has_open_edges)
        put_bits(&to, s->has_open_edge, m->n);
    for (int plane = 0; plane < m->degree_planes; plane++)
        put_bits(&to, s->degree[plane], m->n);
    if (m->required_bits)
        put_bits(&to, (word)s->required, m->required_bits);
}

static inline plane_state unpacked(const plane_machine *m, const word *key) {
    bit_stream from = {(word *)key, 0};
    word head = get_bits(&from, MARK_BITS + 2);
    plane_state s = {.is_finished = head >> 1 & 1, .mark = (int)(head >> 2)};
    s.live = get_bits(&from, m->n);
    word shared = get_bits(&from, m->n);
    s.closed = shared & ~s.live, s.first = shared & s.live;
    s.last = m->has_components ? get_bits(&from, m->n) : 0;
    s.has_open_edge = m->has_open_edges ? get_bits(&from, m->n) : 0;
    for (int plane = 0; plane < m->degree_planes; plane++)
        s.degree[plane] = get_bits(&from, m->n);
    s.required = m->required_bits ? (int)get_bits(&from, m->required_bits) : 0;
    return s;
}

static inline int highest_bit(word set) { return 63 - __builtin_clzll(set); }

static inline int degree_of(const plane_machine *m, const plane_state *s, int point) {
    int degree = (int)(s->live >> point & 1); /* The planes hold what a live point has beyond 1. */
    for (int plane = 0; plane < m->degree_planes; plane++)
        degree += (int)(s->degree[plane] >> point & 1) << plane;
    return degree;
}

/* For each live point, the live points of its component. They nest as brackets do. */
static inline void find_components(const plane_state *s, word *component) {
    word open[MAX_SWEPT_POINTS + 1] = {0};
    int depth = 0;
    for (word rest = s->live; rest; rest &= rest - 1) {
        word point = rest & -rest;
        if (s->first & point)
            open[++depth] = 0;
        open[depth] |= point;
        if (!(s->last & point) || !depth)
            continue;
        for (word own = open[depth]; own; own &= own - 1)
            component[lowest_bit(own)] = open[depth];
        depth--;
    }
}

/* Notes the live points of a component. Returns false if it has none. */
static inline bool keep_component(plane_state *s, word points) {
    if (!(points &= s->live))
        return false;
    s->first |= points & -points, s->last |= bit(highest_bit(points));
    return true;
}

/* Joins the components of a and b, and takes out the points that have been closed. A component that
 * has no live point left can never be joined to another. */
static inline bool join_components(const plane_machine *m, plane_state *s, const word *component,
                                   word joined, word covered) {
    s->first &= ~joined, s->last &= ~joined;
    for (word rest = covered & ~joined; rest;) {
        word own = component[lowest_bit(rest)];
        s->first &= ~own, s->last &= ~own, rest &= ~own;
        if (!keep_component(s, own) && m->connected)
            return false;
    }
    return keep_component(s, joined) || !m->connected || s->closed == m->all;
}

static inline void add_edge(const plane_machine *m, const plane_state *s, const word *component,
                            int a, int b, sink *to) {
    word ends = bit(a) | bit(b), below = m->below[a * m->n + b];
    word one = s->live >> a & 1 && m->has_components ? component[a] : bit(a);
    word other = s->live >> b & 1 && m->has_components ? component[b] : bit(b);
    if (m->acyclic && one == other)
        return;
    plane_state next = *s;
    word closing = below;
    for (word rest = m->most_degree ? ends : 0; rest; rest &= rest - 1) {
        int point = lowest_bit(rest), before = degree_of(m, s, point);
        closing |= before + 1 == m->most_degree ? bit(point) : 0;
        for (int plane = 0; plane < m->degree_planes; plane++)
            next.degree[plane] = (next.degree[plane] & ~bit(point)) | (word)(before >> plane & 1)
                                                                          << point;
    }
    next.mark = a, next.required += m->edges[a * m->n + b] == 2;
    next.closed |= closing, next.live = (s->live | ends) & ~closing;
    for (int plane = 0; plane < m->degree_planes; plane++)
        next.degree[plane] &= next.live;
    if (m->has_open_edges) {
        word earlier = s->live & (bit(a) - 1);
        word spanning = earlier && !(s->live >> a & 1) ? bit(highest_bit(earlier)) : 0;
        /* An edge whose right end is closed cannot be added again either. */
        spanning |= earlier && closing >> a & 1 ? bit(highest_bit(earlier)) : 0;
        next.has_open_edge &= ~spanning & ~bit(a);
        next.has_open_edge = (next.has_open_edge | (closing >> b & 1 ? 0 : bit(a))) & next.live;
    }
    if (m->has_components && !join_components(m, &next, component, one | other, below & s->live))
        return;
    word key[MOST_WORDS];
    pack(m, &next, key);
    emit(to, key, (word)(1 + a * m->n + b));
}

static inline bool is_a_graph(const plane_machine *m, const plane_state *s, word unready) {
    bool is_in_one_piece = m->n == 1 || popcount(s->first) <= 1;
    return s->required == m->required && (m->n == 1 ? !m->least_degree : !unready) &&
           (!m->connected || is_in_one_piece);
}

/* A finished graph stays as one state, until the longest ones are finished too. */
static void expand(machine *base, const word *key, sink *to) {
    const plane_machine *m = (plane_machine *)base;
    plane_state s = unpacked(m, key);
    word free = m->all & ~s.live & ~s.closed, component[MAX_SWEPT_POINTS];
    word unready = m->least_degree || m->connected ? free : 0; /* to be closed */
    for (word rest = m->least_degree > 1 ? s.live : 0; rest; rest &= rest - 1)
        unready |= degree_of(m, &s, lowest_bit(rest)) < m->least_degree ? rest & -rest : 0;
    if (s.is_finished || is_a_graph(m, &s, unready)) {
        word finished[MOST_WORDS];
        pack(m, &(plane_state){.is_finished = true}, finished);
        emit(to, finished, 0);
    }
    if (s.is_finished || m->step + 1 == base->steps)
        return;
    if (m->has_components)
        find_components(&s, component);
    word ends = m->all & ~s.closed, past_mark = ends & from_mask(s.mark + 1, 0);
    for (word lefts = ends; lefts; lefts &= lefts - 1) {
        int a = lowest_bit(lefts);
        word rights = past_mark & m->allowed[a], later = s.live & from_mask(a + 1, 0);
        rights &= s.has_open_edge >> a & 1 ? ~(later & -later) : m->all;
        for (; rights; rights &= rights - 1) {
            int edge = a * m->n + lowest_bit(rights);
            if (!(m->above[edge] & ~free) && !(m->below[edge] & unready))
                add_edge(m, &s, component, a, lowest_bit(rights), to);
        }
    }
}

/* Few steps change the leftmost points. So if they choose the shard, the tasks for different shards
 * seldom reach the same state. */
static unsigned shard_of(const machine *base, const word *key) {
    const plane_machine *m = (const plane_machine *)base;
    plane_state s = unpacked(m, key);
    word few = range_mask(0, SHARDING_POINTS, 0);
    return (unsigned)(mix(mix(s.live & few) + (s.closed & few)) >> 40) % SHARDS;
}

static status open_step(machine *base, int step, size_t states, int *words_before) {
    ((plane_machine *)base)->step = step;
    *words_before = base->words;
    return (void)states, OK;
}

static inline int bit_length(int number) { return number > 0 ? highest_bit((word)number) + 1 : 0; }

status VARIANT(sweep_plane_graphs)(arguments *input, int_list *out, pool *memory, watch *timer) {
    int n = number_in(input, "points", 1, MAX_SWEPT_POINTS);
    int_array turns = array_in(input, "turns", -1, 1), edges = array_in(input, "edges", 0, 2);
    plane_machine m = {.n = n, .edges = edges.at, .all = range_mask(0, n, 0)};
    m.connected = flag_in(input, "connected"), m.acyclic = flag_in(input, "acyclic");
    m.least_degree = number_in(input, "least_degree", 0, 2);
    m.most_degree = number_in(input, "most_degree", 0, MAX_SWEPT_POINTS); /* or 0 for no bound */
    if (input->faulty || turns.size != (size_t)(n * n * n) || edges.size != (size_t)(n * n) ||
        m.least_degree > m.most_degree)
        return BAD_INPUT;
    m.above = POOL_NEW(memory, word, n * n), m.below = POOL_NEW(memory, word, n * n);
    if (memory->failed)
        return NO_MEMORY;
    for (int a = 0; a < n; a++)
        for (int b = a + 1, edge = a * n + b; b < n; b++, edge++) {
            m.allowed[a] |= edges.at[edge] ? bit(b) : 0, m.required += edges.at[edge] == 2;
            for (int c = a + 1; c < b; c++)
                (turns.at[edge * n + c] > 0 ? m.above : m.below)[edge] |= bit(c);
        }
    m.has_components = m.connected || m.acyclic;
    m.has_open_edges = !m.acyclic && m.most_degree != 1;
    m.degree_planes = bit_length(m.most_degree - 2), m.required_bits = bit_length(m.required);
    int bits = MARK_BITS + 2 + n * (2 + m.has_components + m.has_open_edges + m.degree_planes) +
               m.required_bits;
    if (!fits_variant(bits))
        return OTHER_WIDTH;
    m.words = words_for(bits);
    int most_edges = m.acyclic       ? n - 1
                     : m.most_degree ? min_int(n * m.most_degree / 2, 3 * n)
                                     : 3 * n;
    pack(&m, &(plane_state){0}, m.start);
    m.machine = (machine){.steps = most_edges + 1,
                          .start = m.start,
                          .words = m.words,
                          .growth_bits = bit_length(n * n / 2 + 1),
                          .expand = expand,
                          .open_step = open_step,
                          .shard_of = shard_of};
    return VARIANT(run_machine)(&m.machine, input, out, timer);
}
