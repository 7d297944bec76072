/* _native.ModelSearch: the direct search for any model, which runs without the GIL. */
#include "binding/binding.h"
#include "search/cube_search.h"

typedef struct {
    PyObject_HEAD
    const cube_search_kind *kind;
    cube_search *search;
    held_arguments input;
    CanonObject *symmetry;
    PyObject *ask;
    bool busy;
} ModelSearchObject;

static PyObject *search_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *given, *ask;
    CanonObject *symmetry;
    if (!PyArg_ParseTuple(args, "OO&O", &given, optional_canon, &symmetry, &ask))
        return NULL;
    ModelSearchObject *self = (ModelSearchObject *)PyType_GenericAlloc(type, 0);
    if (!self || (symmetry && !claim(&symmetry->busy))) {
        Py_XDECREF((PyObject *)self);
        return NULL;
    }
    self->symmetry = (CanonObject *)Py_XNewRef((PyObject *)symmetry);
    bool failed = arguments_hold(&self->input, given);
    self->kind = !failed && has_argument(&self->input.root, "laws") ? &LAW_SEARCH : &MODEL_SEARCH;
    if (failed || raised((self->search = calloc(1, self->kind->size)) ? OK : NO_MEMORY) ||
        refused(&self->input, self->kind->open(self->search, &self->input.root,
                                               symmetry ? &symmetry->canon : NULL)))
        Py_CLEAR(self);
    else
        let_ask(self->search->lazy, self->ask = Py_NewRef(ask));
    return (PyObject *)self;
}

static void search_dealloc(ModelSearchObject *self) {
    if (self->search)
        self->kind->free(self->search);
    free(self->search);
    arguments_release(&self->input);
    if (self->symmetry)
        self->symmetry->busy = false;
    Py_XDECREF((PyObject *)self->symmetry);
    Py_XDECREF(self->ask);
    free_object((PyObject *)self);
}

static PyObject *search_advance(ModelSearchObject *self, PyObject *args) {
    PyObject *out, *expired;
    Py_buffer view = {0};
    long long work;
    int learns;
    if (!PyArg_ParseTuple(args, "OOLp", &out, &expired, &work, &learns) ||
        (out != Py_None && matrix_hold(&view, out, self->search->cells, true)))
        return NULL;
    uint64_t found = 0, capacity = view.obj ? (uint64_t)view.shape[0] : UINT64_MAX;
    status result = OK;
    if (claim(&self->busy)) {
        python_watch python = watch_calling(expired);
        self->search->learns = learns;
        python.timer.budget = work < SLICE_BUDGET ? work : SLICE_BUDGET;
        PyThreadState *thread = PyEval_SaveThread();
        result = self->kind->next(self->search, view.buf, capacity, &found, &python.timer);
        PyEval_RestoreThread(thread);
        self->busy = false;
    }
    PyBuffer_Release(&view);
    return raised(result) ? NULL : PyLong_FromUnsignedLongLong(found);
}

static PyObject *released(ModelSearchObject *self, status result) {
    self->busy = false;
    return raised(result) ? NULL : Py_NewRef(Py_None);
}

static PyObject *search_seek_frontier(ModelSearchObject *self, PyObject *args) {
    const uint8_t *values;
    Py_ssize_t length;
    int fixed;
    PyObject *expired;
    if (!PyArg_ParseTuple(args, "y#iO", &values, &length, &fixed, &expired) || !claim(&self->busy))
        return NULL;
    python_watch python = watch_calling(expired);
    return released(self, length > INT_MAX ? BAD_INPUT
                                           : self->kind->seek(self->search, values, (int)length,
                                                              fixed, &python.timer));
}

static PyObject *search_test(ModelSearchObject *self, PyObject *expired) {
    python_watch python = watch_calling(expired);
    return claim(&self->busy) ? released(self, self->kind->test(self->search, &python.timer))
                              : NULL;
}

static PyObject *search_learn(ModelSearchObject *self, PyObject *clauses) {
    held_arguments held = {0};
    PyObject *answer = NULL;
    if (!arguments_hold(&held, clauses) && claim(&self->busy)) {
        status result = OK;
        for (size_t i = 0; i < held.root.count && result == OK; i++)
            result = self->kind->learn(self->search, held.root.parts[i].numbers);
        answer = released(self, result);
    }
    arguments_release(&held);
    return answer;
}

static PyObject *search_frontier(ModelSearchObject *self, PyObject *Py_UNUSED(none)) {
    cube_search *m = self->search;
    if (!claim(&self->busy))
        return NULL;
    self->busy = false;
    if (m->done)
        Py_RETURN_NONE;
    return PyBytes_FromStringAndSize((const char *)m->vector, self->kind->frontier(m, m->vector));
}

static PyMethodDef methods[] = {
    {"advance", METHOD(search_advance), METH_VARARGS, NULL},
    {"seek", METHOD(search_seek_frontier), METH_VARARGS, NULL},
    {"test", METHOD(search_test), METH_O, NULL},
    {"learn", METHOD(search_learn), METH_O, NULL},
    {"frontier", METHOD(search_frontier), METH_NOARGS, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, SLOT(search_new)},
    {Py_tp_dealloc, SLOT(search_dealloc)},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec model_search_spec = {"satenum._native.ModelSearch", sizeof(ModelSearchObject), 0,
                                 TYPE_FLAGS, slots};
