/* Batches as lines of nauty's formats, which pack six bits into a character. */
#include "binding/binding.h"
#include "bits.h"

enum { FEW_OBJECTS = 32 };

static inline word little_endian(word bytes) {
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? bytes : __builtin_bswap64(bytes);
}

/* Writes 48 bits as eight characters, of which only so many are kept. */
static inline char *put_characters(char *to, word bits, int kept) {
    bits = (bits >> 24 & 0xffffff) | (bits & 0xffffff) << 32;
    bits = (bits >> 12 & 0xfff00000fff) | (bits & 0xfff00000fff) << 16;
    bits = (bits >> 6 & 0x3f003f003f003f) | (bits & 0x3f003f003f003f) << 8;
    bits = little_endian(bits + 0x3f3f3f3f3f3f3f3f);
    memcpy(to, &bits, 8);
    return to + kept;
}

typedef struct {
    char *to;
    uint64_t bits;
    int count;
} bit_writer;

static inline void put_bits(bit_writer *w, uint32_t value, int count) {
    w->bits = w->bits << count | value;
    if ((w->count += count) >= 36)
        w->to = put_characters(w->to, w->bits >> (w->count -= 36) << 12, 6);
}

/* `runs` has the first of up to eight cells that give the next bits, and their number. For bits
 * that are always zero, the cell is -1. Reading may go on for seven bytes after the last cell. */
static char *dense_line(char *to, const uint8_t *cells, int_array runs) {
    word bits = 0;
    int count = 0;
    for (const int32_t *run = runs.at; run < runs.at + runs.size; run += 2) {
        word eight = 0;
        if (run[0] >= 0)
            memcpy(&eight, cells + run[0], 8);
        word packed = (little_endian(eight) & 0x0101010101010101) * 0x8040201008040201 >> 56;
        bits = bits << run[1] | packed >> (8 - run[1]);
        if ((count += run[1]) >= 48)
            to = put_characters(to, bits >> (count -= 48), 8);
    }
    return put_characters(to, bits << (48 - count), (count + 5) / 6);
}

/* sparse6 has the edges in ascending order of their greater ends. */
typedef struct {
    bit_writer bits;
    int n, width, current;
} edge_writer;

static inline edge_writer edges_to(char *to, int n) {
    return (edge_writer){{to, 0, 0}, n, n > 1 ? 64 - __builtin_clzll((word)n - 1) : 0, 0};
}

static inline void put_edge(edge_writer *w, int greater, int lesser) {
    if (greater > w->current + 1)
        put_bits(&w->bits, (uint32_t)(1 << w->width | greater), w->width + 1);
    put_bits(&w->bits, (uint32_t)((greater == w->current + 1) << w->width | lesser), w->width + 1);
    w->current = greater;
}

static inline char *end_edges(edge_writer *w) {
    bit_writer *b = &w->bits;
    int padding = (6 - b->count % 6) % 6;
    bool reads_as_loop = w->n == 1 << w->width && w->current == w->n - 2 && padding > w->width;
    put_bits(b, (1u << (padding - reads_as_loop)) - 1, padding);
    return put_characters(b->to, b->bits << (48 - b->count), b->count / 6);
}

/* `edges` has a cell, its greater end and its lesser, ascending by those ends. */
static char *sparse_line(char *to, const uint8_t *cells, int_array edges, int n) {
    edge_writer w = edges_to(to, n);
    for (const int32_t *edge = edges.at; edge < edges.at + edges.size; edge += 3)
        if (cells[edge[0]])
            put_edge(&w, edge[1], edge[2]);
    return end_edges(&w);
}

/* A forest has few edges, and its lines are written from their list alone. Those in sparse6 are
 * filled up with zero bytes after their ends, so that all have this many characters. */
static int forest_characters(int n, bool is_sparse) {
    return ((is_sparse ? (n - 1) * (edges_to(NULL, n).width + 1) : n * (n - 1) / 2) + 5) / 6;
}

static inline char *forest_line(char *to, const uint8_t *parents, int n, bool is_sparse, int size) {
    if (is_sparse) {
        edge_writer w = edges_to(to, n);
        for (int vertex = 1; vertex < n; vertex++)
            if (parents[vertex] != vertex)
                put_edge(&w, vertex, parents[vertex]);
        return end_edges(&w);
    }
    for (int at = 0; at < size; at += 8)
        put_characters(to + at, 0, 8);
    for (unsigned vertex = 1, first = 0; vertex < (unsigned)n; first += vertex++) {
        unsigned pair = first + parents[vertex];
        if (parents[vertex] != vertex)
            to[pair / 6] += (char)(32 >> pair % 6);
    }
    return to + size;
}

typedef struct {
    const char *start; /* of every line */
    Py_ssize_t start_size;
    int cells, sparse_vertices;
    int forest_vertices; /* if the lines are written from the parents, and not from the cells */
    int_array table;
} line_format;

/* The most characters in a line, or 0 if the table does not fit the cells. */
static size_t longest_line(const line_format *f) {
    if (f->forest_vertices)
        return (size_t)(f->start_size + 1 +
                        forest_characters(f->forest_vertices, f->sparse_vertices));
    size_t step = f->sparse_vertices ? 3 : 2, bits = 0;
    bool fits = f->table.size % step == 0 && f->sparse_vertices < 1 << 24;
    for (const int32_t *entry = f->table.at; fits && entry < f->table.at + f->table.size;
         entry += step) {
        int length = f->sparse_vertices ? 1 : entry[1];
        fits = 0 < length && length <= 8 && entry[0] >= -!f->sparse_vertices &&
               (entry[0] < 0 || entry[0] <= f->cells - length);
        bits += f->sparse_vertices ? 54 : (size_t)length;
    }
    return fits ? (size_t)f->start_size + 2 + bits / 6 : 0;
}

/* The last vectors are read from a copy in `spare`, which has room after them. */
static char *write_lines(char *to, const line_format *f, const uint8_t *batch, size_t rows,
                         uint8_t *spare) {
    for (size_t cells = (size_t)f->cells; rows--; batch += cells) {
        const uint8_t *vector = rows * cells < 8 ? memcpy(spare, batch, cells) : batch;
        for (Py_ssize_t i = 0; i < f->start_size; i++)
            *to++ = f->start[i];
        to = f->sparse_vertices ? sparse_line(to, vector, f->table, f->sparse_vertices)
                                : dense_line(to, vector, f->table);
        *to++ = '\n';
    }
    return to;
}

PyObject *graph_lines(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *batch, *given, *text = NULL;
    line_format f = {0};
    held_arguments input = {0};
    Py_buffer view = {0};
    if (PyArg_ParseTuple(args, "Oiy#Oi", &batch, &f.cells, &f.start, &f.start_size, &given,
                         &f.sparse_vertices) &&
        !arguments_hold(&input, given) && !matrix_hold(&view, batch, f.cells, false)) {
        f.table = input.root.numbers;
        size_t rows = (size_t)view.shape[0], longest = longest_line(&f);
        char *room = PyMem_Malloc(longest * rows + 8), *end;
        uint8_t *spare = PyMem_Calloc((size_t)f.cells + 8, 1);
        if (!raised(!longest ? BAD_INPUT : room && spare ? OK : NO_MEMORY)) {
            PyThreadState *thread = PyEval_SaveThread();
            end = write_lines(room, &f, view.buf, rows, spare);
            PyEval_RestoreThread(thread);
            text = PyBytes_FromStringAndSize(room, end - room);
        }
        PyMem_Free(room);
        PyMem_Free(spare);
    }
    PyBuffer_Release(&view);
    arguments_release(&input);
    return text;
}

static char *write_forests(char *to, const line_format *f, const uint8_t *parents, size_t rows) {
    int n = f->forest_vertices, size = forest_characters(n, f->sparse_vertices);
    for (; rows--; parents += MAX_SPARSE_VERTICES) {
        for (Py_ssize_t i = 0; i < f->start_size; i++)
            *to++ = f->start[i];
        char *end = forest_line(to, parents, n, f->sparse_vertices, size);
        *end++ = '\n';
        for (to += size + 1; end < to;)
            *end++ = 0;
    }
    return to;
}

/* Finds a few objects at a time, so that their cells never leave the fastest cache. */
static status search_lines(search *s, const line_format *f, uint8_t *cells, char **to, size_t rows,
                           watch *timer) {
    status result = OK;
    for (uint64_t found = 0; result == OK && rows && !search_done(s) && !timer->slice_over;
         rows -= found) {
        size_t few = rows < FEW_OBJECTS ? rows : FEW_OBJECTS;
        if (f->forest_vertices) {
            result = search_next_parents(s, cells, few, &found, timer);
            *to = write_forests(*to, f, cells, found);
        } else {
            result = search_next(s, cells, few, &found, timer);
            *to = write_lines(*to, f, cells, found, cells + FEW_OBJECTS * (size_t)f->cells);
        }
        timer->budget -= (int64_t)(found * (f->table.size + (size_t)f->forest_vertices));
    }
    return result;
}

PyObject *lines_of_search(search *s, bool *busy, PyObject *args) {
    PyObject *expired, *given, *text = NULL;
    Py_ssize_t rows;
    long long work;
    line_format f = {.cells = s->cells};
    held_arguments input = {0};
    if (PyArg_ParseTuple(args, "nOLy#Oi", &rows, &expired, &work, &f.start, &f.start_size, &given,
                         &f.forest_vertices) &&
        !arguments_hold(&input, given) && claim(busy)) {
        f.table = input.root.numbers;
        int n = f.forest_vertices;
        f.sparse_vertices = *f.start == ':' ? n : 0;
        bool fits =
            !n || (s->write_parents && 0 < n && n <= MAX_SPARSE_VERTICES && n * n == s->cells);
        size_t longest = !fits || rows < 0 || rows > INT32_MAX ? 0 : longest_line(&f);
        char *room = PyMem_Malloc(longest * (size_t)rows + 8), *end = room;
        uint8_t *cells =
            PyMem_Calloc((FEW_OBJECTS + 1) * ((size_t)f.cells + MAX_SPARSE_VERTICES), 1);
        status result = !longest ? BAD_INPUT : room && cells ? OK : NO_MEMORY;
        python_watch python = watch_calling(expired);
        python.timer.budget = work < SLICE_BUDGET ? work : SLICE_BUDGET;
        PyThreadState *thread = PyEval_SaveThread();
        if (result == OK)
            result = search_lines(s, &f, cells, &end, (size_t)rows, &python.timer);
        PyEval_RestoreThread(thread);
        *busy = false;
        text = raised(result) ? NULL : PyBytes_FromStringAndSize(room, end - room);
        PyMem_Free(room);
        PyMem_Free(cells);
    }
    arguments_release(&input);
    return text;
}
