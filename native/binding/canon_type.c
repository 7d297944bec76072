/* _native.Canon: a canonicity test. */
#include "binding/binding.h"
#include "canon/cosets.h"

int optional_canon(PyObject *object, void *target) {
    if (object != Py_None && !PyObject_TypeCheck(object, canon_type)) {
        PyErr_SetString(PyExc_TypeError, "expected a Canon or None");
        return 0;
    }
    *(PyObject **)target = object == Py_None ? NULL : object;
    return 1;
}

/* Any test may also be given `cosets`, which enlarge its group: see canon/cosets.h. */
static status open_canon(canon *c, const char *name, arguments *input) {
    status result = canon_open(c, name, input, portable_forced());
    if (result != OK || !has_argument(input, "cosets"))
        return result;
    return add_cosets(c, array_in(input, "cosets", ANY_VALUE));
}

static PyObject *canon_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    const char *name;
    PyObject *given;
    if (!PyArg_ParseTuple(args, "sO", &name, &given))
        return NULL;
    CanonObject *self = (CanonObject *)PyType_GenericAlloc(type, 0);
    if (self && (arguments_hold(&self->input, given) ||
                 refused(&self->input, open_canon(&self->canon, name, &self->input.root))))
        Py_CLEAR(self);
    return (PyObject *)self;
}

static void canon_dealloc(CanonObject *self) {
    pool_free(&self->canon.memory);
    arguments_release(&self->input);
    free_object((PyObject *)self);
}

/* One vector's answer. NULL without an exception means that the watch stopped the work. */
typedef PyObject *(*question)(canon *, const uint8_t *cells, watch *);

/* The test, with a check of its witness. `clause` has room for one entry more than the cells. */
static status checked_test(canon *c, const uint8_t *cells, int32_t *clause, bool *is_beaten,
                           watch *timer) {
    verdict result = c->test(c, cells, timer);
    *is_beaten = result == BEATEN;
    if (result == UNDECIDED)
        return why_halted(timer);
    return *is_beaten && lex_leader_clause(c, cells, clause) < 0 ? BAD_WITNESS : OK;
}

static PyObject *as_permutation(const canon *c, const int32_t *images) {
    return PyBytes_FromStringAndSize((const char *)images, c->cells * (Py_ssize_t)sizeof *images);
}

static PyObject *ask_witness(canon *c, const uint8_t *cells, watch *timer) {
    int32_t *clause = PyMem_Malloc(((size_t)c->cells + 1) * sizeof *clause);
    bool is_beaten = false;
    status result = clause ? checked_test(c, cells, clause, &is_beaten, timer) : NO_MEMORY;
    PyMem_Free(clause);
    if (raised(result) || result == STOPPED)
        return NULL;
    return is_beaten ? as_permutation(c, c->witness) : Py_NewRef(Py_None);
}

/* Follows one witness after another, until the vector is canonical. */
static PyObject *ask_canonical_labelling(canon *c, const uint8_t *cells, watch *timer) {
    pool memory = {0};
    int32_t *order = POOL_NEW(&memory, int32_t, c->cells);
    int32_t *scratch = POOL_NEW(&memory, int32_t, c->cells + 1);
    uint8_t *image = POOL_NEW(&memory, uint8_t, c->cells);
    status result = memory.failed ? NO_MEMORY : OK;
    for (int i = 0; result == OK && i < c->cells; i++)
        order[i] = i;
    for (bool is_beaten = true; result == OK && is_beaten;) {
        for (int i = 0; i < c->cells; i++)
            image[i] = cells[order[i]];
        result = must_stop(timer, 4 * c->cells)
                     ? STOPPED
                     : checked_test(c, image, scratch, &is_beaten, timer);
        if (result == OK && is_beaten) {
            for (int i = 0; i < c->cells; i++)
                scratch[i] = order[c->witness[i]];
            memcpy(order, scratch, (size_t)c->cells * sizeof *order);
        }
    }
    PyObject *answer = raised(result) || result == STOPPED ? NULL : as_permutation(c, order);
    pool_free(&memory);
    return answer;
}

static PyObject *ask_stabiliser(canon *c, const uint8_t *cells, watch *timer) {
    uint64_t known = c->quick_order ? c->quick_order(c, cells, timer) : 0;
    if (known)
        return PyLong_FromUnsignedLongLong(known);
    status result = c->stabiliser(c, cells, timer);
    PyObject *order = raised(result) || result == STOPPED ? NULL : PyLong_FromLong(1);
    for (int i = 0; order && i < c->factor_count; i++) {
        if (c->factors[i] == 1)
            continue;
        PyObject *factor = PyLong_FromUnsignedLong(c->factors[i]);
        PyObject *product = factor ? PyNumber_Multiply(order, factor) : NULL;
        Py_DECREF(order);
        order = product;
        Py_XDECREF(factor);
    }
    return order;
}

static PyObject *ask_generators(canon *c, const uint8_t *cells, watch *timer) {
    status result = c->stabiliser(c, cells, timer);
    PyObject *all = raised(result) || result == STOPPED ? NULL : PyList_New(c->generator_count);
    for (int g = 0; all && g < c->generator_count; g++) {
        PyObject *one =
            PyBytes_FromStringAndSize((const char *)(c->generators + g * c->factor_count),
                                      c->factor_count * (Py_ssize_t)sizeof *c->generators);
        if (one)
            PyList_SetItem(all, g, one);
        else
            Py_CLEAR(all);
    }
    return all;
}

static PyObject *ask_each(CanonObject *self, PyObject *args, question ask) {
    PyObject *matrix, *expired;
    Py_buffer view;
    if (!PyArg_ParseTuple(args, "OO", &matrix, &expired) ||
        matrix_hold(&view, matrix, self->canon.cells, false))
        return NULL;
    PyObject *answers = NULL;
    if (claim(&self->busy)) {
        python_watch python = watch_calling(expired);
        answers = PyList_New(0);
        for (Py_ssize_t i = 0; answers && i < view.shape[0] && !python.timer.stopped; i++) {
            PyObject *answer =
                ask(&self->canon, (const uint8_t *)view.buf + i * view.shape[1], &python.timer);
            if (answer ? PyList_Append(answers, answer) : PyErr_Occurred() != NULL)
                Py_CLEAR(answers);
            Py_XDECREF(answer);
        }
        self->busy = false;
    }
    PyBuffer_Release(&view);
    return answers;
}

static PyObject *canon_witnesses(CanonObject *self, PyObject *args) {
    return ask_each(self, args, ask_witness);
}

static PyObject *canon_canonical_labellings(CanonObject *self, PyObject *args) {
    return ask_each(self, args, ask_canonical_labelling);
}

static PyObject *canon_stabilisers(CanonObject *self, PyObject *args) {
    return ask_each(self, args, ask_stabiliser);
}

static PyObject *canon_generators(CanonObject *self, PyObject *args) {
    return ask_each(self, args, ask_generators);
}

static PyObject *canon_stages(CanonObject *self, PyObject *Py_UNUSED(none)) {
    const canon *c = &self->canon;
    PyObject *lengths = PyList_New(0);
    for (int length = 1; lengths && length < c->cells; length++) {
        if (c->stage(c, length) == c->stage(c, length - 1))
            continue;
        PyObject *one = PyLong_FromLong(length);
        if (!one || PyList_Append(lengths, one))
            Py_CLEAR(lengths);
        Py_XDECREF(one);
    }
    return lengths;
}

static PyMethodDef methods[] = {
    {"stages", METHOD(canon_stages), METH_NOARGS, NULL},
    {"witnesses", METHOD(canon_witnesses), METH_VARARGS, NULL},
    {"canonical_labellings", METHOD(canon_canonical_labellings), METH_VARARGS, NULL},
    {"stabiliser_orders", METHOD(canon_stabilisers), METH_VARARGS, NULL},
    {"generators", METHOD(canon_generators), METH_VARARGS, NULL},
    {0},
};

static PyType_Slot slots[] = {
    {Py_tp_new, SLOT(canon_new)},
    {Py_tp_dealloc, SLOT(canon_dealloc)},
    {Py_tp_methods, methods},
    {0},
};

PyType_Spec canon_spec = {"satenum._native.Canon", sizeof(CanonObject), 0, TYPE_FLAGS, slots};
