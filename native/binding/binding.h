/* The extension module satenum._native: the only C that knows of Python. See _native.pyi.
 * It keeps to the stable ABI, so that one build serves every Python from 3.11 on. */
#ifndef SATENUM_BINDING_H
#define SATENUM_BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdlib.h>
#include <string.h>

#include "kernels/kernels.h"
#include "lazy/lazy.h"

/* Arguments from Python, whose arrays are held for as long as a native object reads them. */
typedef struct {
    arguments root;
    struct held_view *views;
    pool memory;
} held_arguments;

/* Takes an int32 array, a text, or a dictionary or list of such. Returns -1 with an exception. */
int arguments_hold(held_arguments *, PyObject *given);
void arguments_release(held_arguments *);

/* As `raised`, for a call that has read the arguments. A mismatch is raised by its name. */
bool refused(const held_arguments *, status);

/* Holds a C-contiguous matrix of bytes with `cells` columns. */
int matrix_hold(Py_buffer *, PyObject *matrix, int cells, bool writable);

/* A watch that runs Python's signal handlers and then asks `expired()`. */
typedef struct {
    watch timer;
    PyObject *expired;
} python_watch;

python_watch watch_calling(PyObject *expired);

/* Lets the monotone checks call a Python function, or with None does nothing. It gets a byte for
 * each cell, and returns None or the same with just the ones that it objects to. */
void let_ask(lazy_set *, PyObject *function);

/* Raises what a status stands for, and returns whether an exception is now set. STOPPED is no
 * error unless a signal handler or `expired` raised one. */
bool raised(status);

/* Marks an object as in use, or raises if it is: its scratch space serves one call at a time. */
bool claim(bool *busy);

bool portable_forced(void);

PyObject *graph_lines(PyObject *module, PyObject *args);
PyObject *lines_of_search(search *, bool *busy, PyObject *args);
PyObject *join_lines(PyObject *module, PyObject *args);

typedef struct {
    PyObject_HEAD
    canon canon;
    held_arguments input;
    bool busy;
} CanonObject;

/* An "O&" converter to CanonObject *, with None as NULL. */
int optional_canon(PyObject *, void *);

extern PyType_Spec canon_spec, search_spec, model_search_spec, propagator_spec, vector_spec,
    vectors_spec;
extern PyTypeObject *canon_type, *vectors_type; /* made from those when the module is loaded */

/* The last step of every type's destructor. */
void free_object(PyObject *);

#define TYPE_FLAGS (Py_TPFLAGS_DEFAULT | Py_TPFLAGS_IMMUTABLETYPE)

/* A slot holds a function as a pointer to data, which ISO C leaves to the compiler. */
#define SLOT(function) (__extension__(void *)(function))

/* Python stores every method as a PyCFunction, whatever its real signature. */
#define METHOD(function) ((PyCFunction)(void (*)(void))(function))

#endif
