/* _native.Vector: the base of Python's solutions, so that making one runs no Python. */
#include "binding/binding.h"
#include "bits.h"

/* `source` is a tuple: the family, its layout, and what each cell stands for. */
typedef struct {
    PyObject_HEAD
    PyObject *source, *bits;
} VectorObject;

/* Takes over the reference to `bits`. */
static PyObject *make_vector(PyTypeObject *type, PyObject *source, PyObject *bits) {
    VectorObject *self = bits ? (VectorObject *)PyType_GenericAlloc(type, 0) : NULL;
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
    free_object((PyObject *)self);
}

static PyObject *get_bits(VectorObject *self, void *Py_UNUSED(closure)) {
    return Py_NewRef(self->bits);
}

static PyObject *get_source(VectorObject *self, void *Py_UNUSED(closure)) {
    return Py_NewRef(self->source);
}

enum { FEW = 12 };

static inline word ones_from(const char *bits, Py_ssize_t first, Py_ssize_t size) {
    return pack_ones((const uint8_t *)bits + first, size - first < 64 ? (int)(size - first) : 64);
}

static PyObject *get_chosen(VectorObject *self, void *Py_UNUSED(closure)) {
    PyObject *names = PyTuple_GetItem(self->source, 2);
    char *bits;
    Py_ssize_t size, count = 0;
    if (!names || PyBytes_AsStringAndSize(self->bits, &bits, &size) || PyTuple_Size(names) != size)
        return PyErr_Format(PyExc_AttributeError, "these cells have no names");
    for (Py_ssize_t first = 0; first < size; first += 64)
        count += popcount(ones_from(bits, first, size));
    /* The stable ABI has a call for each item that is set, but one call packs a short tuple. */
    PyObject *few[FEW] = {0}, *chosen = count > FEW ? PyTuple_New(count) : NULL;
    if (count > FEW && !chosen)
        return NULL;
    for (Py_ssize_t first = 0, filled = 0; first < size; first += 64)
        for (word ones = ones_from(bits, first, size); ones; ones &= ones - 1) {
            PyObject *name = PyTuple_GetItem(names, first + lowest_bit(ones));
            if (chosen)
                PyTuple_SetItem(chosen, filled++, Py_NewRef(name));
            else
                few[filled++] = name;
        }
    return chosen ? chosen
                  : PyTuple_Pack(count, few[0], few[1], few[2], few[3], few[4], few[5], few[6],
                                 few[7], few[8], few[9], few[10], few[11]);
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
    VectorsObject *self = (VectorsObject *)PyType_GenericAlloc(vectors_type, 0);
    if (!self)
        return NULL;
    self->type = (PyTypeObject *)Py_NewRef((PyObject *)type);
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
    Py_DECREF((PyObject *)self->type);
    Py_DECREF(self->source);
    PyBuffer_Release(&self->rows);
    free_object((PyObject *)self);
}

static PyMethodDef methods[] = {{"_each", METHOD(vector_each), METH_VARARGS | METH_CLASS, NULL},
                                {0}};

static PyGetSetDef properties[] = {
    {.name = "_bits", .get = (getter)get_bits},
    {.name = "_source", .get = (getter)get_source},
    {.name = "_chosen", .get = (getter)get_chosen, .doc = "The chosen edges, as tuples of labels."},
    {0}};

static PyType_Slot slots[] = {
    {Py_tp_new, SLOT(vector_new)},
    {Py_tp_dealloc, SLOT(vector_dealloc)},
    {Py_tp_methods, methods},
    {Py_tp_getset, properties},
    {0},
};

PyType_Spec vector_spec = {"satenum._native.Vector", sizeof(VectorObject), 0,
                           TYPE_FLAGS | Py_TPFLAGS_BASETYPE, slots};

static PyType_Slot vectors_slots[] = {
    {Py_tp_dealloc, SLOT(vectors_dealloc)},
    {Py_tp_iter, SLOT(PyObject_SelfIter)},
    {Py_tp_iternext, SLOT(vectors_next)},
    {0},
};

PyType_Spec vectors_spec = {"satenum._native.Vectors", sizeof(VectorsObject), 0,
                            TYPE_FLAGS | Py_TPFLAGS_DISALLOW_INSTANTIATION, vectors_slots};
