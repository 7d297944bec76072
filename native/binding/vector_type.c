/* _native.Vector: the base of Python's solutions, so that making one runs no Python. */
#include "binding/binding.h"

/* `source` is a tuple: the family, its layout, and what each cell stands for. */
typedef struct {
    PyObject_HEAD
    PyObject *source, *bits;
} VectorObject;

/* Takes over the reference to `bits`. */
static PyObject *make_vector(PyTypeObject *type, PyObject *source, PyObject *bits) {
    VectorObject *self = bits ? (VectorObject *)type->tp_alloc(type, 0) : NULL;
    if (!self) {
        Py_XDECREF(bits);
        return NULL;
    }
    self->source = Py_NewRef(source);
    self->bits = bits;
    return (PyObject *)self;
}

static PyObject *vector_new(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *source, *bits;
    if (!PyArg_ParseTuple(args, "O!S", &PyTuple_Type, &source, &bits))
        return NULL;
    return make_vector(type, source, Py_NewRef(bits));
}

static void vector_dealloc(VectorObject *self) {
    Py_DECREF(self->source);
    Py_DECREF(self->bits);
    Py_TYPE(self)->tp_free(self);
}

static PyObject *get_bits(VectorObject *self, void *Py_UNUSED(closure)) {
    return Py_NewRef(self->bits);
}

static PyObject *get_source(VectorObject *self, void *Py_UNUSED(closure)) {
    return Py_NewRef(self->source);
}

static PyObject *get_chosen(VectorObject *self, void *Py_UNUSED(closure)) {
    PyObject *names = PyTuple_GetItem(self->source, 2);
    Py_ssize_t size = PyBytes_GET_SIZE(self->bits), count = 0;
    if (!names || !PyTuple_Check(names) || PyTuple_GET_SIZE(names) != size)
        return PyErr_Format(PyExc_AttributeError, "these cells have no names");
    const char *bits = PyBytes_AS_STRING(self->bits);
    for (Py_ssize_t i = 0; i < size; i++)
        count += bits[i] != 0;
    PyObject *chosen = PyTuple_New(count);
    if (!chosen)
        return NULL;
    for (Py_ssize_t i = 0, filled = 0; filled < count; filled += bits[i++] != 0)
        PyTuple_SET_ITEM(chosen, filled, PyTuple_GET_ITEM(names, i));
    for (Py_ssize_t i = 0; i < count; i++)
        Py_INCREF(PyTuple_GET_ITEM(chosen, i));
    return chosen;
}

/* The rows of a batch, as they are asked for. */
typedef struct {
    PyObject_HEAD
    PyTypeObject *type;
    PyObject *source;
    Py_buffer rows;
    Py_ssize_t next;
} VectorsObject;

static PyObject *vector_each(PyTypeObject *type, PyObject *args) {
    PyObject *source, *batch;
    int cells;
    if (!PyArg_ParseTuple(args, "O!Oi", &PyTuple_Type, &source, &batch, &cells))
        return NULL;
    VectorsObject *self = (VectorsObject *)VectorsType.tp_alloc(&VectorsType, 0);
    if (!self)
        return NULL;
    self->type = (PyTypeObject *)Py_NewRef(type);
    self->source = Py_NewRef(source);
    if (matrix_hold(&self->rows, batch, cells, false))
        Py_CLEAR(self);
    return (PyObject *)self;
}

static PyObject *vectors_next(VectorsObject *self) {
    if (self->next == self->rows.shape[0])
        return NULL;
    Py_ssize_t size = self->rows.shape[1];
    const char *row = (const char *)self->rows.buf + self->next++ * size;
    return make_vector(self->type, self->source, PyBytes_FromStringAndSize(row, size));
}

static void vectors_dealloc(VectorsObject *self) {
    Py_DECREF(self->type);
    Py_DECREF(self->source);
    PyBuffer_Release(&self->rows);
    Py_TYPE(self)->tp_free(self);
}

static PyMethodDef methods[] = {{"_each", METHOD(vector_each), METH_VARARGS | METH_CLASS, NULL},
                                {0}};

static PyGetSetDef properties[] = {{.name = "_bits", .get = (getter)get_bits},
                                   {.name = "_source", .get = (getter)get_source},
                                   {.name = "_chosen", .get = (getter)get_chosen},
                                   {0}};

PyTypeObject VectorType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "satenum._native.Vector",
    .tp_basicsize = sizeof(VectorObject),
    .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
    .tp_new = vector_new,
    .tp_dealloc = (destructor)vector_dealloc,
    .tp_methods = methods,
    .tp_getset = properties,
};

PyTypeObject VectorsType = {
    PyVarObject_HEAD_INIT(NULL, 0).tp_name = "satenum._native.Vectors",
    .tp_basicsize = sizeof(VectorsObject),
    .tp_flags = Py_TPFLAGS_DEFAULT,
    .tp_dealloc = (destructor)vectors_dealloc,
    .tp_iter = PyObject_SelfIter,
    .tp_iternext = (iternextfunc)vectors_next,
};
