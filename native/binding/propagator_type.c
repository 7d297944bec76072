/* _native.Propagator: the object that PySAT calls back, so that no Python runs during a solve.
 *
 * PySAT does not survive every exception in a callback. One raised by a signal handler is
 * therefore put aside, and `finish` raises it once the solver has returned. */
#include "binding/binding.h"
#include "sat/propagator.h"

typedef struct {
    PyObject_HEAD
    propagator propagator;
    held_arguments input;
    CanonObject *symmetry;
    python_watch python;
    PyObject *ask;
    Py_buffer out;
    PyObject *error_type, *error, *traceback;
} PropagatorObject;

static PyObject *propagator_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    CanonObject *symmetry;
    PyObject *given, *expired, *ask = Py_None;
    if (!PyArg_ParseTuple(args, "OO&O|O", &given, optional_canon, &symmetry, &expired, &ask))
        return NULL;
    PropagatorObject *self = (PropagatorObject *)PyType_GenericAlloc(type, 0);
    if (!self)
        return NULL;
    self->symmetry = (CanonObject *)Py_XNewRef((PyObject *)symmetry);
    self->python = watch_calling(Py_NewRef(expired));
    self->ask = Py_NewRef(ask);
    if (arguments_hold(&self->input, given) ||
        refused(&self->input, propagator_init(&self->propagator, &self->input.root,
                                              symmetry ? &symmetry->canon : NULL))) {
        Py_DECREF((PyObject *)self);
        return NULL;
    }
    self->propagator.timer = &self->python.timer;
    let_ask(&self->propagator.lazy, ask);
    return (PyObject *)self;
}

static void propagator_dealloc(PropagatorObject *self) {
    propagator_free(&self->propagator);
    Py_XDECREF(self->ask);
    arguments_release(&self->input);
    PyBuffer_Release(&self->out);
    Py_XDECREF((PyObject *)self->symmetry);
    Py_XDECREF(self->python.expired);
    Py_XDECREF(self->error_type);
    Py_XDECREF(self->error);
    Py_XDECREF(self->traceback);
    free_object((PyObject *)self);
}

static PyObject *start(PropagatorObject *self, PyObject *out) {
    propagator *p = &self->propagator;
    p->capacity = p->found = 0;
    PyBuffer_Release(&self->out);
    if (matrix_hold(&self->out, out, p->cells, true))
        return NULL;
    p->out = self->out.buf;
    p->capacity = (size_t)self->out.shape[0];
    Py_RETURN_NONE;
}

static PyObject *finish(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    PyErr_Restore(self->error_type, self->error, self->traceback);
    self->error_type = self->error = self->traceback = NULL;
    return raised(self->propagator.result) ? NULL : PyLong_FromSize_t(self->propagator.found);
}

static PyObject *frontier(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    const propagator *p = &self->propagator;
    return PyBytes_FromStringAndSize((const char *)p->frontier, p->frontier_length);
}

static PyObject *take_log(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    int_list *log = &self->propagator.log;
    Py_ssize_t size = (Py_ssize_t)(log->size * sizeof *log->at);
    self->propagator.logging = true;
    log->size = 0;
    return PyBytes_FromStringAndSize((const char *)log->at, size);
}

static PyObject *answer(PropagatorObject *self, bool value) {
    if (PyErr_Occurred())
        PyErr_Fetch(&self->error_type, &self->error, &self->traceback);
    return PyBool_FromLong(value);
}

/* An observed literal, or 0 with an exception set. */
static int observed(const propagator *p, PyObject *number) {
    long dimacs = PyLong_AsLong(number);
    if (!PyErr_Occurred() && (!dimacs || dimacs > p->variables || dimacs < -p->variables))
        PyErr_SetString(PyExc_ValueError, "this variable cannot be observed");
    return PyErr_Occurred() ? 0 : (int)dimacs;
}

static PyObject *on_assignment(PropagatorObject *self, PyObject *const *args, Py_ssize_t count) {
    if (count != 2)
        return PyErr_Format(PyExc_TypeError, "expected a literal and whether it is fixed");
    int dimacs = observed(&self->propagator, args[0]);
    if (!dimacs)
        return NULL;
    propagator_assign(&self->propagator, dimacs, PyObject_IsTrue(args[1]) > 0);
    Py_RETURN_NONE;
}

static PyObject *on_new_level(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    propagator_new_level(&self->propagator);
    Py_RETURN_NONE;
}

static PyObject *on_backtrack(PropagatorObject *self, PyObject *number) {
    long level = PyLong_AsLong(number);
    if (level < 0)
        return PyErr_Occurred() ? NULL : PyErr_Format(PyExc_ValueError, "negative level");
    propagator_backtrack(&self->propagator, (int)level);
    Py_RETURN_NONE;
}

static PyObject *decide(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    return PyLong_FromLong(propagator_decide(&self->propagator));
}

static PyObject *propagate(PyObject *Py_UNUSED(self), PyObject *Py_UNUSED(none)) {
    return PyList_New(0);
}

static PyObject *has_clause(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    return answer(self, propagator_has_clause(&self->propagator));
}

static PyObject *add_clause(PropagatorObject *self, PyObject *Py_UNUSED(none)) {
    propagator *p = &self->propagator;
    PyObject *clause = PyList_New(p->clause_length > 0 ? p->clause_length : 0);
    for (int i = 0; clause && i < p->clause_length; i++) {
        PyObject *dimacs = PyLong_FromLong(p->clause[i]);
        if (dimacs)
            PyList_SetItem(clause, i, dimacs);
        else
            Py_CLEAR(clause);
    }
    p->clause_length = -1;
    return clause;
}

static PyObject *check_model(PropagatorObject *self, PyObject *model) {
    propagator *p = &self->propagator;
    if (!PyList_Check(model) || PyList_Size(model) < p->cells)
        return PyErr_Format(PyExc_ValueError, "expected a literal for each cell");
    for (Py_ssize_t i = 0, size = PyList_Size(model); i < size; i++) {
        int dimacs = observed(p, PyList_GetItem(model, i));
        if (!dimacs)
            return NULL;
        p->model[abs(dimacs) - 1] = dimacs > 0;
    }
    return answer(self, propagator_check_model(p));
}

static PyMethodDef methods[] = {
    {"start", METHOD(start), METH_O, NULL},
    {"finish", METHOD(finish), METH_NOARGS, NULL},
    {"frontier", METHOD(frontier), METH_NOARGS, NULL},
    {"take_log", METHOD(take_log), METH_NOARGS, NULL},
    {"on_assignment", METHOD(on_assignment), METH_FASTCALL, NULL},
    {"on_new_level", METHOD(on_new_level), METH_NOARGS, NULL},
    {"on_backtrack", METHOD(on_backtrack), METH_O, NULL},
    {"decide", METHOD(decide), METH_NOARGS, NULL},
    {"propagate", METHOD(propagate), METH_NOARGS, NULL},
    {"has_clause", METHOD(has_clause), METH_NOARGS, NULL},
    {"add_clause", METHOD(add_clause), METH_NOARGS, NULL},
    {"check_model", METHOD(check_model), METH_O, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, SLOT(propagator_new)},
    {Py_tp_dealloc, SLOT(propagator_dealloc)},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec propagator_spec = {"satenum._native.Propagator", sizeof(PropagatorObject), 0,
                               TYPE_FLAGS, slots};
