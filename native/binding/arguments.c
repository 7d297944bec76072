/* From Python's dictionaries to named arguments, and from a mismatch back to an exception. */
#include "binding/binding.h"

struct held_view {
    Py_buffer view;
    struct held_view *next;
};

static int hold_array(held_arguments *held, arguments *into, PyObject *given) {
    struct held_view *own = POOL_NEW(&held->memory, struct held_view, 1);
    if (raised(own ? OK : NO_MEMORY) || PyObject_GetBuffer(given, &own->view, PyBUF_C_CONTIGUOUS))
        return -1;
    own->next = held->views;
    held->views = own;
    into->numbers = (int_array){own->view.buf, (size_t)own->view.len / sizeof(int32_t)};
    if (own->view.itemsize == sizeof(int32_t))
        return 0;
    PyErr_SetString(PyExc_TypeError, "native arguments must be int32 arrays");
    return -1;
}

static int hold(held_arguments *held, arguments *into, PyObject *given) {
    if (PyUnicode_Check(given))
        return (into->text = PyUnicode_AsUTF8AndSize(given, NULL)) ? 0 : -1;
    bool is_named = PyDict_Check(given);
    if (!is_named && !PyList_Check(given))
        return hold_array(held, into, given);
    into->count = (size_t)PyObject_Size(given);
    if (raised((into->parts = POOL_NEW(&held->memory, arguments, into->count)) ? OK : NO_MEMORY))
        return -1;
    Py_ssize_t position = 0;
    for (size_t i = 0; i < into->count; i++) {
        PyObject *name, *value;
        if (!is_named)
            value = PyList_GetItem(given, (Py_ssize_t)i);
        else if (!PyDict_Next(given, &position, &name, &value) ||
                 !(into->parts[i].name = PyUnicode_AsUTF8AndSize(name, NULL)))
            return -1;
        if (hold(held, &into->parts[i], value))
            return -1;
    }
    return 0;
}

int arguments_hold(held_arguments *held, PyObject *given) {
    *held = (held_arguments){0};
    return hold(held, &held->root, given);
}

void arguments_release(held_arguments *held) {
    for (; held->views; held->views = held->views->next)
        PyBuffer_Release(&held->views->view);
    pool_free(&held->memory);
}

/* The name of a part, at any depth, that is faulty, or with `unread` one that was never read. */
static const char *mismatch(const arguments *input, bool unread) {
    const char *name = unread ? NULL : input->faulty;
    for (size_t i = 0; !name && i < input->count; i++) {
        const arguments *part = &input->parts[i];
        name = unread && part->name && !part->was_read ? part->name : mismatch(part, unread);
    }
    return name;
}

bool refused(const held_arguments *held, status result) {
    const char *name;
    if (PyErr_Occurred())
        return true;
    if ((name = mismatch(&held->root, false)))
        PyErr_Format(PyExc_ValueError, "the native argument '%s' is missing or out of range", name);
    else if (result == OK && (name = mismatch(&held->root, true)))
        PyErr_Format(PyExc_ValueError, "the native code takes no argument '%s'", name);
    return raised(result);
}
