/* Batches as lines of nauty's formats, which pack six bits into a character. */
#include "binding/binding.h"

/* `order` has the cell of each bit, six to a character; -1 is a zero. */
static char *dense_line(char *to, const uint8_t *cells, int_array order) {
    for (const int32_t *cell = order.at; cell < order.at + order.size; cell += 6) {
        int bits = 0;
        if ((cell[0] | cell[1] | cell[2] | cell[3] | cell[4] | cell[5]) >= 0)
            for (int i = 0; i < 6; i++)
                bits += cells[cell[i]] << (5 - i);
        else
            for (int i = 0; i < 6; i++)
                bits += cell[i] < 0 ? 0 : cells[cell[i]] << (5 - i);
        *to++ = (char)(63 + bits);
    }
    return to;
}

typedef struct {
    char *to;
    uint64_t bits;
    int count;
} bit_writer;

static void put_bits(bit_writer *w, uint32_t value, int count) {
    w->bits = w->bits << count | value;
    for (w->count += count; w->count >= 6; w->count -= 6)
        *w->to++ = (char)(63 + (w->bits >> (w->count - 6) & 63));
}

/* `edges` has a cell, its greater end and its lesser, ascending by those ends. */
static char *sparse_line(char *to, const uint8_t *cells, int_array edges, int n) {
    bit_writer w = {to, 0, 0};
    int width = 0, current = 0;
    while ((n - 1) >> width > 0)
        width++;
    for (const int32_t *edge = edges.at; edge < edges.at + edges.size; edge += 3) {
        if (!cells[edge[0]])
            continue;
        if (edge[1] > current + 1)
            put_bits(&w, (uint32_t)(1 << width | edge[1]), width + 1);
        put_bits(&w, (uint32_t)((edge[1] == current + 1) << width | edge[2]), width + 1);
        current = edge[1];
    }
    int padding = (6 - w.count) % 6;
    bool reads_as_loop = n == 1 << width && current == n - 2 && padding > width;
    put_bits(&w, (1u << (padding - reads_as_loop)) - 1, padding);
    return w.to;
}

PyObject *graph_lines(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *batch, *given, *text = NULL;
    const char *start;
    Py_ssize_t start_size;
    int cells, sparse_vertices;
    held_arguments input = {0};
    Py_buffer view = {0};
    if (PyArg_ParseTuple(args, "Oiy#Oi", &batch, &cells, &start, &start_size, &given,
                         &sparse_vertices) &&
        !arguments_hold(&input, given) && !matrix_hold(&view, batch, cells, false)) {
        int_array table = input.root.numbers;
        bool fits = table.size % (sparse_vertices ? 3 : 6) == 0 && sparse_vertices < 1 << 24;
        for (size_t i = 0; i < table.size; i += sparse_vertices ? 3 : 1)
            fits &= table.at[i] < cells && table.at[i] >= -!sparse_vertices;
        Py_ssize_t most =
            start_size + 2 + (Py_ssize_t)(sparse_vertices ? 3 * table.size : table.size / 6);
        char *room = PyMem_Malloc((size_t)(most * view.shape[0]) + 1), *to = room;
        bool failed = raised(!fits ? BAD_INPUT : room ? OK : NO_MEMORY);
        for (Py_ssize_t row = 0; !failed && row < view.shape[0]; row++) {
            const uint8_t *vector = (const uint8_t *)view.buf + row * cells;
            memcpy(to, start, (size_t)start_size);
            to = sparse_vertices ? sparse_line(to + start_size, vector, table, sparse_vertices)
                                 : dense_line(to + start_size, vector, table);
            *to++ = '\n';
        }
        text = failed ? NULL : PyBytes_FromStringAndSize(room, to - room);
        PyMem_Free(room);
    }
    PyBuffer_Release(&view);
    arguments_release(&input);
    return text;
}
