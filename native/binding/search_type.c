/* _native.TreeSearch: a direct search, which runs without the GIL. */
#include "binding/binding.h"

typedef struct {
    PyObject_HEAD
    search search;
    held_arguments input;
    CanonObject *symmetry;
    bool busy;
} SearchObject;

static PyObject *search_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    const char *name;
    PyObject *given;
    CanonObject *symmetry;
    if (!PyArg_ParseTuple(args, "sOO&", &name, &given, optional_canon, &symmetry))
        return NULL;
    SearchObject *self = (SearchObject *)PyType_GenericAlloc(type, 0);
    if (!self || (symmetry && !claim(&symmetry->busy))) {
        Py_XDECREF((PyObject *)self);
        return NULL;
    }
    self->symmetry = (CanonObject *)Py_XNewRef((PyObject *)symmetry);
    if (arguments_hold(&self->input, given) ||
        refused(&self->input, search_open(&self->search, name, &self->input.root,
                                          symmetry ? &symmetry->canon : NULL, portable_forced())))
        Py_CLEAR(self);
    return (PyObject *)self;
}

static void search_dealloc(SearchObject *self) {
    search_free(&self->search);
    arguments_release(&self->input);
    if (self->symmetry)
        self->symmetry->busy = false;
    Py_XDECREF((PyObject *)self->symmetry);
    free_object((PyObject *)self);
}

static PyObject *search_advance(SearchObject *self, PyObject *args) {
    PyObject *out, *expired;
    Py_buffer view = {0};
    unsigned long long most = UINT64_MAX;
    long long work = SLICE_BUDGET;
    PyObject *pattern = NULL;
    if (!PyArg_ParseTuple(args, "OO|KLS", &out, &expired, &most, &work, &pattern) ||
        raised(!pattern || (out != Py_None && PyBytes_Size(pattern) == self->search.cells)
                   ? OK
                   : BAD_INPUT) ||
        (out != Py_None && matrix_hold(&view, out, self->search.cells, true)))
        return NULL;
    uint64_t found = 0, capacity = view.obj ? (uint64_t)view.shape[0] : most;
    status result = OK;
    if (claim(&self->busy)) {
        python_watch python = watch_calling(expired);
        python.timer.budget = work < SLICE_BUDGET ? work : SLICE_BUDGET;
        const uint8_t *cells = pattern ? (const uint8_t *)PyBytes_AsString(pattern) : NULL;
        PyThreadState *thread = PyEval_SaveThread();
        result =
            cells ? search_matching(&self->search, cells, view.buf, capacity, &found, &python.timer)
                  : search_next(&self->search, view.buf, capacity, &found, &python.timer);
        PyEval_RestoreThread(thread);
        self->busy = false;
    }
    PyBuffer_Release(&view);
    return raised(result) ? NULL : PyLong_FromUnsignedLongLong(found);
}

static PyObject *py_search_below(SearchObject *self, PyObject *args) {
    PyObject *out, *expired;
    Py_buffer paths, view = {0};
    Py_ssize_t count;
    if (!PyArg_ParseTuple(args, "y*nOO", &paths, &count, &out, &expired))
        return NULL;
    Py_ssize_t depth = count > 0 ? paths.len / count / (Py_ssize_t)sizeof(int32_t) : -1;
    uint64_t found = 0;
    size_t done = 0;
    status result = OK;
    if ((out == Py_None || !matrix_hold(&view, out, self->search.cells, true)) &&
        claim(&self->busy)) {
        python_watch python = watch_calling(expired);
        uint64_t capacity = view.obj ? (uint64_t)view.shape[0] : UINT64_MAX;
        PyThreadState *thread = PyEval_SaveThread();
        result =
            search_below(&self->search, paths.buf, (size_t)count, depth < INT_MAX ? (int)depth : -1,
                         &done, view.buf, capacity, &found, &python.timer);
        PyEval_RestoreThread(thread);
        self->busy = false;
    }
    PyBuffer_Release(&view);
    PyBuffer_Release(&paths);
    if (raised(result))
        return NULL;
    return result == STOPPED ? Py_NewRef(Py_None)
                             : Py_BuildValue("nK", (Py_ssize_t)done, (unsigned long long)found);
}

static PyObject *search_approach(SearchObject *self, PyObject *args) {
    PyObject *target, *expired;
    if (!PyArg_ParseTuple(args, "SO", &target, &expired) ||
        raised(PyBytes_Size(target) == self->search.cells ? OK : BAD_INPUT) || !claim(&self->busy))
        return NULL;
    const uint8_t *cells = (const uint8_t *)PyBytes_AsString(target);
    python_watch python = watch_calling(expired);
    uint64_t found;
    bool met;
    PyThreadState *thread = PyEval_SaveThread();
    status result = search_until(&self->search, cells, &found, &met, &python.timer);
    PyEval_RestoreThread(thread);
    self->busy = false;
    return raised(result)
               ? NULL
               : Py_BuildValue("KO", (unsigned long long)found, met ? Py_True : Py_False);
}

static PyObject *search_position(SearchObject *self, PyObject *Py_UNUSED(none)) {
    const search *s = &self->search;
    if (!claim(&self->busy))
        return NULL;
    uint64_t head[] = {(uint64_t)s->floor, search_piece_end(s)};
    PyObject *piece = PyTuple_New(search_done(s) ? 0 : s->depth + 3);
    for (int i = 0; piece && i < PyTuple_Size(piece); i++) {
        PyObject *key = PyLong_FromUnsignedLongLong(i < 2 ? head[i] : search_piece_key(s, i - 2));
        if (key)
            PyTuple_SetItem(piece, i, key);
        else
            Py_CLEAR(piece);
    }
    self->busy = false;
    return piece;
}

static PyObject *search_branch(SearchObject *self, PyObject *expired) {
    if (!claim(&self->busy))
        return NULL;
    python_watch python = watch_calling(expired);
    uint64_t found = 0;
    status result = search_next_branch(&self->search, &found, &python.timer);
    self->busy = false;
    if (raised(result))
        return NULL;
    return result == STOPPED ? Py_NewRef(Py_None) : PyLong_FromUnsignedLongLong(found);
}

static PyObject *search_restrict(SearchObject *self, PyObject *args) {
    int depth, part, parts;
    if (!PyArg_ParseTuple(args, "iii", &depth, &part, &parts) ||
        raised(0 <= part && part < parts && !self->busy ? OK : BAD_INPUT))
        return NULL;
    self->search.part_depth = depth;
    self->search.part = (uint64_t)part;
    self->search.parts = (uint64_t)parts;
    Py_RETURN_NONE;
}

static PyObject *py_search_seek(SearchObject *self, PyObject *args) {
    PyObject *piece, *expired;

    if (!PyArg_ParseTuple(args, "O!O", &PyTuple_Type, &piece, &expired))
        return NULL;
    size_t length = (size_t)PyTuple_Size(piece);
    uint64_t *keys = PyMem_Calloc(length + 1, sizeof *keys);
    status result = !keys ? NO_MEMORY : length > 1 ? OK : BAD_INPUT;
    for (size_t i = 0; i < length && !raised(result); i++)
        keys[i] = PyLong_AsUnsignedLongLong(PyTuple_GetItem(piece, (Py_ssize_t)i));
    if (!raised(result) && claim(&self->busy)) {
        python_watch python = watch_calling(expired);
        PyThreadState *thread = PyEval_SaveThread();
        result = search_seek(&self->search, keys + 2, length - 2,
                             keys[0] < length ? (int)keys[0] : -1, keys[1], &python.timer);
        PyEval_RestoreThread(thread);
        self->busy = false;
    }
    PyMem_Free(keys);
    return raised(result) ? NULL : PyBool_FromLong(result == OK);
}

static PyObject *search_tally(SearchObject *self, PyObject *Py_UNUSED(none)) {
    if (!claim(&self->busy))
        return NULL;
    const tally *t = &self->search.tally;
    PyObject *entries = PyList_New(0);
    for (size_t i = 0; entries && i < t->capacity; i++) {
        const tally_entry *e = &t->slots[i];
        if (!e->order)
            continue;
        PyObject *entry = Py_BuildValue("KiiiL", (unsigned long long)e->order, e->kind, e->height,
                                        e->exponent, (long long)e->count);
        if (!entry || PyList_Append(entries, entry))
            Py_CLEAR(entries);
        Py_XDECREF(entry);
    }
    if (entries)
        tally_clear(&self->search.tally);
    self->busy = false;
    return entries;
}

static PyObject *py_search_survey(SearchObject *self, PyObject *args) {
    long long budget, reward;
    if (!PyArg_ParseTuple(args, "LL", &budget, &reward) || !claim(&self->busy))
        return NULL;
    size_t depths = (size_t)self->search.max_depth;
    survey_level *levels = PyMem_Calloc(depths, sizeof *levels);
    status result = levels ? search_survey(&self->search, budget, reward, levels) : NO_MEMORY;
    self->busy = false;
    PyObject *found = raised(result) ? NULL
                      : result == STOPPED
                          ? Py_NewRef(Py_None)
                          : PyBytes_FromStringAndSize((const char *)levels,
                                                      (Py_ssize_t)(depths * sizeof *levels));
    PyMem_Free(levels);
    return found;
}

static PyObject *search_lines(SearchObject *self, PyObject *args) {
    return lines_of_search(&self->search, &self->busy, args);
}

static PyObject *get_done(SearchObject *self, void *Py_UNUSED(closure)) {
    return PyBool_FromLong(search_done(&self->search));
}

static PyMethodDef methods[] = {
    {"advance", METHOD(search_advance), METH_VARARGS, NULL},
    {"approach", METHOD(search_approach), METH_VARARGS, NULL},
    {"below", METHOD(py_search_below), METH_VARARGS, NULL},
    {"lines", METHOD(search_lines), METH_VARARGS, NULL},
    {"position", METHOD(search_position), METH_NOARGS, NULL},
    {"next_branch", METHOD(search_branch), METH_O, NULL},
    {"restrict", METHOD(search_restrict), METH_VARARGS, NULL},
    {"take_tally", METHOD(search_tally), METH_NOARGS, NULL},
    {"survey", METHOD(py_search_survey), METH_VARARGS, NULL},
    {"seek", METHOD(py_search_seek), METH_VARARGS, NULL},
    {0},
};

static PyGetSetDef properties[] = {{.name = "done", .get = (getter)get_done}, {0}};

static PyType_Slot slots[] = {
    {Py_tp_new, SLOT(search_new)},
    {Py_tp_dealloc, SLOT(search_dealloc)},
    {Py_tp_methods, methods},
    {Py_tp_getset, properties},
    {0},
};

PyType_Spec search_spec = {"satenum._native.TreeSearch", sizeof(SearchObject), 0, TYPE_FLAGS,
                           slots};
