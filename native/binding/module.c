/* The module itself, and the conversions that its types share. */
#include "binding/binding.h"

PyTypeObject *canon_type, *vectors_type;

void free_object(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    (__extension__(freefunc) PyType_GetSlot(type, Py_tp_free))(self);
    Py_DECREF((PyObject *)type);
}

int matrix_hold(Py_buffer *view, PyObject *matrix, int cells, bool writable) {
    if (PyObject_GetBuffer(matrix, view, PyBUF_C_CONTIGUOUS | (writable ? PyBUF_WRITABLE : 0)) < 0)
        return -1;
    if (view->ndim == 2 && view->itemsize == 1 && view->shape[1] == cells)
        return 0;
    PyBuffer_Release(view);
    PyErr_Format(PyExc_ValueError, "expected a matrix of bytes with %d columns", cells);
    return -1;
}

static bool ask_python(watch *timer) {
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *answer =
        PyErr_CheckSignals() ? NULL : PyObject_CallNoArgs(((python_watch *)timer)->expired);
    bool stop = answer != Py_False;
    Py_XDECREF(answer);
    PyGILState_Release(gil);
    return stop;
}

python_watch watch_calling(PyObject *expired) {
    return (python_watch){{.budget = SLICE_BUDGET, .should_stop = ask_python}, expired};
}

static outcome ask_checks(void *function, uint8_t *truth, int size) {
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *answer = PyObject_CallFunction(function, "y#", truth, (Py_ssize_t)size);
    outcome result = !answer ? INTERRUPTED : answer == Py_None ? HOLDS : FAILS;
    if (result == FAILS && PyBytes_Check(answer) && PyBytes_Size(answer) == size)
        for (int cell = 0; cell < size; cell++)
            truth[cell] &= (uint8_t)PyBytes_AsString(answer)[cell];
    Py_XDECREF(answer);
    PyGILState_Release(gil);
    return result;
}

void let_ask(lazy_set *set, PyObject *function) {
    set->ask = function == Py_None ? NULL : ask_checks;
    set->owner = function;
}

bool raised(status result) {
    if (PyErr_Occurred())
        return true;
    if (result == NO_MEMORY)
        PyErr_NoMemory();
    else if (result == BAD_WITNESS)
        PyErr_SetString(PyExc_RuntimeError, "the canonicity test gave a wrong witness");
    else if (result != OK && result != STOPPED)
        PyErr_SetString(PyExc_ValueError, "the native code cannot use these arguments");
    return PyErr_Occurred();
}

bool claim(bool *busy) {
    if (*busy) {
        PyErr_SetString(PyExc_RuntimeError, "this native object is already in use");
        return false;
    }
    return *busy = true;
}

bool portable_forced(void) {
    const char *value = getenv("SATENUM_PORTABLE");
    return value && *value && strcmp(value, "0");
}

static PyObject *py_instruction_set(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(none)) {
    return PyUnicode_FromString(instruction_set(portable_forced()));
}

static PyObject *py_compute(PyObject *Py_UNUSED(module), PyObject *args) {
    const char *name;
    PyObject *given, *expired, *bytes = NULL;
    held_arguments input = {0};
    if (PyArg_ParseTuple(args, "sOO", &name, &given, &expired) && !arguments_hold(&input, given)) {
        python_watch python = watch_calling(expired);
        bool portable = portable_forced();
        int_list out;
        PyThreadState *thread = PyEval_SaveThread();
        status result = compute(name, &input.root, &out, &python.timer, portable);
        PyEval_RestoreThread(thread);
        if (!refused(&input, result))
            bytes = result == STOPPED
                        ? Py_NewRef(Py_None)
                        : PyBytes_FromStringAndSize((const char *)out.at,
                                                    (Py_ssize_t)(out.size * sizeof *out.at));
        free(out.at);
    }
    arguments_release(&input);
    return bytes;
}

static PyMethodDef functions[] = {
    {"graph_lines", graph_lines, METH_VARARGS, NULL},
    {"join_lines", join_lines, METH_VARARGS, NULL},
    {"compute", py_compute, METH_VARARGS, NULL},
    {"instruction_set", py_instruction_set, METH_NOARGS, NULL},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "satenum._native", .m_size = -1,
                                 .m_methods = functions};

/* The type is never freed. */
static PyTypeObject *add_type(PyObject *module, PyType_Spec *spec) {
    PyTypeObject *type = (PyTypeObject *)PyType_FromSpec(spec);
    return type && !PyModule_AddType(module, type) ? type : NULL;
}

static int add_constants(PyObject *module) {
#define ADD_CONSTANT(name, value) PyModule_AddIntConstant(module, #name, name) ||
    return SHARED_CONSTANTS(ADD_CONSTANT) 0;
}

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    if (module &&
        (!(canon_type = add_type(module, &canon_spec)) ||
         !(vectors_type = add_type(module, &vectors_spec)) || !add_type(module, &search_spec) ||
         !add_type(module, &model_search_spec) || !add_type(module, &propagator_spec) ||
         !add_type(module, &vector_spec) || add_constants(module)))
        Py_CLEAR(module);
    return module;
}
