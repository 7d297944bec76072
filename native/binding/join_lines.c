/* Batches as lines of text that are put together from given words. See satenum/support/lines.py. */
#include "binding/binding.h"
#include "digraph.h"

enum { CHUNK = 16 }; /* Words are copied so many bytes at a time, and may be overrun by as much. */

typedef struct {
    char *text;
    size_t *start, count, longest;
} word_list;

typedef struct {
    Py_buffer values; /* for each line, groups of numbers, of one byte each or of four */
    int by_place;
    word_list words, endings; /* the words come with the separator */
    size_t separator;
} part;

static bool load_words(word_list *list, PyObject *words, const char *suffix, size_t suffix_size) {
    list->count = (size_t)PyList_Size(words);
    if (!(list->start = PyMem_Calloc(list->count + 1, sizeof *list->start)))
        return !raised(NO_MEMORY);
    for (size_t i = 0; i < list->count; i++) {
        Py_ssize_t size = PyBytes_Size(PyList_GetItem(words, (Py_ssize_t)i));
        if (size < 0)
            return false;
        size_t whole = (size_t)size + suffix_size;
        list->start[i + 1] = list->start[i] + whole;
        list->longest = whole > list->longest ? whole : list->longest;
    }
    if (!(list->text = PyMem_Calloc(list->start[list->count] + CHUNK, 1)))
        return !raised(NO_MEMORY);
    for (size_t i = 0; i < list->count; i++) {
        size_t size = list->start[i + 1] - list->start[i] - suffix_size;
        char *to = list->text + list->start[i];
        memcpy(to, PyBytes_AsString(PyList_GetItem(words, (Py_ssize_t)i)), size);
        memcpy(to + size, suffix, suffix_size);
    }
    return true;
}

static bool load_part(part *p, PyObject *given, Py_ssize_t lines) {
    PyObject *values, *words, *endings;
    const char *separator;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(given, "OO!y#O!p", &values, &PyList_Type, &words, &separator, &size,
                          &PyList_Type, &endings, &p->by_place) ||
        PyObject_GetBuffer(values, &p->values, PyBUF_C_CONTIGUOUS) < 0 ||
        !load_words(&p->words, words, separator, p->separator = (size_t)size) ||
        !load_words(&p->endings, endings, "", 0))
        return false;
    const Py_buffer *view = &p->values;
    bool fits = view->ndim == 3 && view->shape[0] == lines &&
                (size_t)view->shape[1] == p->endings.count &&
                (view->itemsize == 1 || (view->itemsize == 4 && !p->by_place)) &&
                (!p->by_place || (size_t)view->shape[2] == p->words.count);
    return !raised(fits ? OK : BAD_INPUT);
}

static inline char *put(char *to, word_list list, size_t index) {
    size_t first = list.start[index], size = list.start[index + 1] - first, done = 0;
    do
        memcpy(to + done, list.text + first + done, CHUNK);
    while ((done += CHUNK) < size);
    return to + size;
}

/* NULL means that a value has no word. */
static char *put_part(char *to, const part *p, size_t line) {
    size_t groups = p->endings.count, length = (size_t)p->values.shape[2];
    word_list words = p->words;
    for (size_t group = 0; group < groups; group++) {
        size_t first = (line * groups + group) * length;
        const uint8_t *bytes = (const uint8_t *)p->values.buf + first;
        const char *before = to;
        for (size_t i = 0; p->by_place && i < length; i += 64)
            FOR_EACH(place, pack_ones(bytes + i, length - i < 64 ? (int)(length - i) : 64))
        to = put(to, words, i + place);
        for (size_t i = 0; !p->by_place && i < length; i++) {
            size_t value =
                p->values.itemsize == 1 ? bytes[i] : ((const uint32_t *)p->values.buf)[first + i];
            if (value >= words.count)
                return NULL;
            to = put(to, words, value);
        }
        to = put(to - (to > before ? p->separator : 0), p->endings, group);
    }
    return to;
}

static PyObject *joined(const part *parts, size_t count, size_t lines) {
    size_t longest = CHUNK, size = 0, capacity = 0;
    for (const part *p = parts; p < parts + count; p++)
        longest += p->endings.start[p->endings.count] +
                   p->endings.count * (p->by_place ? p->words.start[p->words.count]
                                                   : (size_t)p->values.shape[2] * p->words.longest);
    char *text = NULL;
    status result = OK;
    for (size_t line = 0; line < lines && result == OK; line++) {
        if (size + longest > capacity) {
            /* The lines so far tell roughly how long all will be. */
            capacity = (line ? (size / line + 1) * lines : 0) * 9 / 8 + longest;
            char *grown = PyMem_Realloc(text, capacity);
            if (!grown) {
                result = NO_MEMORY;
                break;
            }
            text = grown;
        }
        char *to = text + size;
        for (size_t i = 0; i < count && to; i++)
            to = put_part(to, &parts[i], line);
        result = to ? OK : BAD_INPUT;
        size = to ? (size_t)(to - text) : 0;
    }
    PyObject *bytes = raised(result) ? NULL : PyBytes_FromStringAndSize(text, (Py_ssize_t)size);
    PyMem_Free(text);
    return bytes;
}

PyObject *join_lines(PyObject *Py_UNUSED(module), PyObject *args) {
    PyObject *given;
    Py_ssize_t lines;
    if (!PyArg_ParseTuple(args, "nO!", &lines, &PyTuple_Type, &given) ||
        raised(lines >= 0 ? OK : BAD_INPUT))
        return NULL;
    size_t count = (size_t)PyTuple_Size(given);
    part *parts = PyMem_Calloc(count + 1, sizeof *parts);
    if (!parts)
        return PyErr_NoMemory();
    bool loaded = true;
    for (size_t i = 0; i < count && loaded; i++)
        loaded = load_part(&parts[i], PyTuple_GetItem(given, (Py_ssize_t)i), lines);
    PyObject *text = loaded ? joined(parts, count, (size_t)lines) : NULL;
    for (part *p = parts; p < parts + count; p++) {
        PyBuffer_Release(&p->values);
        PyMem_Free(p->words.text), PyMem_Free(p->words.start);
        PyMem_Free(p->endings.text), PyMem_Free(p->endings.start);
    }
    PyMem_Free(parts);
    return text;
}
