#pragma once

#include <cstddef>
#include <cstdint>

#include "os/os.h"

// CPython's stable ABI as of 3.11, declared here and looked up at run time. One binary then serves every later
// version, loads where there is no Python, and builds without Python's headers.
namespace pmc::py {

using Py_ssize_t = ptrdiff_t;

struct PyObject {
  Py_ssize_t ob_refcnt;
  PyObject* ob_type;
};

struct PyVarObject {
  PyObject ob_base;
  Py_ssize_t ob_size;
};

struct PyThreadState;

struct Py_buffer {
  void* buf;
  PyObject* obj;
  Py_ssize_t len;
  Py_ssize_t itemsize;
  int readonly;
  int ndim;
  const char* format;
  Py_ssize_t* shape;
  Py_ssize_t* strides;
  Py_ssize_t* suboffsets;
  void* internal;
};

using FastFunction = PyObject* (*)(PyObject* self, PyObject* const* args, Py_ssize_t count);

struct PyMethodDef {
  const char* ml_name;
  FastFunction ml_meth;
  int ml_flags;
  const char* ml_doc;
};

struct PyModuleDef {
  PyObject ob_base{1, nullptr};
  void* m_init = nullptr;
  Py_ssize_t m_index = 0;
  PyObject* m_copy = nullptr;
  const char* m_name = nullptr;
  const char* m_doc = nullptr;
  Py_ssize_t m_size = -1;
  void* unused[5] = {};
};

struct PyType_Slot {
  int slot;
  void* pfunc;
};

struct PyType_Spec {
  const char* name;
  int basicsize;
  int itemsize;
  unsigned int flags;
  PyType_Slot* slots;
};

inline constexpr int METH_FASTCALL = 0x80;
inline constexpr int PyBUF_WRITABLE = 0x1;
inline constexpr int PyBUF_RECORDS_RO = 0x1C;
inline constexpr int Py_bf_getbuffer = 1;
inline constexpr int Py_tp_call = 50;
inline constexpr int Py_tp_dealloc = 52;
inline constexpr int Py_tp_traverse = 71;
inline constexpr int Py_tp_getattro = 58;
inline constexpr int Py_tp_iternext = 63;
inline constexpr int Py_tp_free = 74;
inline constexpr int Py_tp_finalize = 80;
inline constexpr unsigned Py_TPFLAGS_DISALLOW_INSTANTIATION = 1u << 7;
inline constexpr unsigned Py_TPFLAGS_BASETYPE = 1u << 10;

// X(result, name, parameters). PyObject_Vectorcall joined the stable ABI in 3.12, and 3.11 exports it too.
// _PyType_Lookup, PyUnicode_New and the PyFunction and PyMethod getters are outside it, but every version exports them.
#define PMC_PYTHON_FUNCTIONS(X)                                                       \
  X(void, _Py_Dealloc, (PyObject*))                                                   \
  X(PyObject*, _PyType_Lookup, (PyObject*, PyObject*))                                \
  X(int, Py_AddPendingCall, (int (*)(void*), void*))                                  \
  X(int, Py_IsInitialized, ())                                                        \
  X(int, PyBuffer_FillInfo, (Py_buffer*, PyObject*, void*, Py_ssize_t, int, int))     \
  X(int, PyBuffer_IsContiguous, (const Py_buffer*, char))                             \
  X(void, PyBuffer_Release, (Py_buffer*))                                             \
  X(int, PyBuffer_ToContiguous, (void*, const Py_buffer*, Py_ssize_t, char))          \
  X(PyObject*, PyBytes_FromStringAndSize, (const char*, Py_ssize_t))                  \
  X(int, PyCallable_Check, (PyObject*))                                               \
  X(void*, PyCapsule_GetPointer, (PyObject*, const char*))                            \
  X(PyObject*, PyCapsule_New, (void*, const char*, void (*)(PyObject*)))              \
  X(void*, PyCFunction_GetFunction, (PyObject*))                                      \
  X(PyObject*, PyCFunction_GetSelf, (PyObject*))                                      \
  X(PyObject*, PyCFunction_NewEx, (PyMethodDef*, PyObject*, PyObject*))               \
  X(PyObject*, PyComplex_FromDoubles, (double, double))                               \
  X(double, PyComplex_ImagAsDouble, (PyObject*))                                      \
  X(double, PyComplex_RealAsDouble, (PyObject*))                                      \
  X(PyObject*, PyContext_Copy, (PyObject*))                                           \
  X(PyObject*, PyContext_CopyCurrent, ())                                             \
  X(int, PyContext_Enter, (PyObject*))                                                \
  X(int, PyContext_Exit, (PyObject*))                                                 \
  X(PyObject*, PyContext_New, ())                                                     \
  X(PyObject*, PyDict_Copy, (PyObject*))                                              \
  X(PyObject*, PyDict_GetItemWithError, (PyObject*, PyObject*))                       \
  X(PyObject*, PyDict_New, ())                                                        \
  X(int, PyDict_Next, (PyObject*, Py_ssize_t*, PyObject**, PyObject**))               \
  X(int, PyDict_SetItem, (PyObject*, PyObject*, PyObject*))                           \
  X(Py_ssize_t, PyDict_Size, (PyObject*))                                             \
  X(int, PyErr_CheckSignals, ())                                                      \
  X(void, PyErr_Clear, ())                                                            \
  X(int, PyErr_ExceptionMatches, (PyObject*))                                         \
  X(void, PyErr_Fetch, (PyObject**, PyObject**, PyObject**))                          \
  X(int, PyErr_GivenExceptionMatches, (PyObject*, PyObject*))                         \
  X(PyObject*, PyErr_NoMemory, ())                                                    \
  X(void, PyErr_NormalizeException, (PyObject**, PyObject**, PyObject**))             \
  X(PyObject*, PyErr_Occurred, ())                                                    \
  X(void, PyErr_Restore, (PyObject*, PyObject*, PyObject*))                           \
  X(int, PyErr_SetInterruptEx, (int))                                                 \
  X(void, PyErr_SetObject, (PyObject*, PyObject*))                                    \
  X(void, PyErr_WriteUnraisable, (PyObject*))                                         \
  X(void, PyEval_RestoreThread, (PyThreadState*))                                     \
  X(PyThreadState*, PyEval_SaveThread, ())                                            \
  X(int, PyException_SetTraceback, (PyObject*, PyObject*))                            \
  X(double, PyFloat_AsDouble, (PyObject*))                                            \
  X(PyObject*, PyFloat_FromDouble, (double))                                          \
  X(PyObject*, PyFrozenSet_New, (PyObject*))                                          \
  X(PyObject*, PyFunction_GetModule, (PyObject*))                                     \
  X(int, PyGC_Disable, ())                                                            \
  X(int, PyGC_Enable, ())                                                             \
  X(int, PyGILState_Ensure, ())                                                       \
  X(void, PyGILState_Release, (int))                                                  \
  X(PyObject*, PyImport_GetModuleDict, ())                                            \
  X(PyObject*, PyImport_ImportModule, (const char*))                                  \
  X(PyObject*, PyIter_Next, (PyObject*))                                              \
  X(int, PyList_Append, (PyObject*, PyObject*))                                       \
  X(PyObject*, PyList_GetItem, (PyObject*, Py_ssize_t))                               \
  X(PyObject*, PyList_New, (Py_ssize_t))                                              \
  X(int, PyList_SetItem, (PyObject*, Py_ssize_t, PyObject*))                          \
  X(long long, PyLong_AsLongLongAndOverflow, (PyObject*, int*))                       \
  X(PyObject*, PyLong_FromLongLong, (long long))                                      \
  X(PyObject*, PyLong_FromUnsignedLong, (unsigned long))                              \
  X(PyObject*, PyMemoryView_FromObject, (PyObject*))                                  \
  X(PyObject*, PyMethod_Function, (PyObject*))                                        \
  X(PyObject*, PyMethod_Self, (PyObject*))                                            \
  X(PyObject*, PyModule_Create2, (PyModuleDef*, int))                                 \
  X(PyObject*, PyObject_Call, (PyObject*, PyObject*, PyObject*))                      \
  X(int, PyObject_GC_IsTracked, (PyObject*))                                          \
  X(PyObject*, PyModule_GetDict, (PyObject*))                                         \
  X(PyObject*, PyObject_GenericGetAttr, (PyObject*, PyObject*))                       \
  X(int, PyObject_GenericSetAttr, (PyObject*, PyObject*, PyObject*))                  \
  X(PyObject*, PyObject_GetAttr, (PyObject*, PyObject*))                              \
  X(PyObject*, PyObject_GetAttrString, (PyObject*, const char*))                      \
  X(int, PyObject_GetBuffer, (PyObject*, Py_buffer*, int))                            \
  X(PyObject*, PyObject_GetIter, (PyObject*))                                         \
  X(PyObject*, PyObject_Repr, (PyObject*))                                            \
  X(int, PyObject_SetAttr, (PyObject*, PyObject*, PyObject*))                         \
  X(int, PyObject_SetAttrString, (PyObject*, const char*, PyObject*))                 \
  X(Py_ssize_t, PyObject_Size, (PyObject*))                                           \
  X(PyObject*, PyObject_Str, (PyObject*))                                             \
  X(PyObject*, PyObject_Vectorcall, (PyObject*, PyObject* const*, size_t, PyObject*)) \
  X(int, PySet_Add, (PyObject*, PyObject*))                                           \
  X(PyObject*, PySet_New, (PyObject*))                                                \
  X(Py_ssize_t, PySet_Size, (PyObject*))                                              \
  X(unsigned long, PyThread_get_thread_ident, ())                                     \
  X(int, PyThreadState_SetAsyncExc, (unsigned long, PyObject*))                       \
  X(PyObject*, PyTuple_GetItem, (PyObject*, Py_ssize_t))                              \
  X(PyObject*, PyTuple_New, (Py_ssize_t))                                             \
  X(int, PyTuple_SetItem, (PyObject*, Py_ssize_t, PyObject*))                         \
  X(PyObject*, PyType_FromSpec, (PyType_Spec*))                                       \
  X(PyObject*, PyType_GenericAlloc, (PyObject*, Py_ssize_t))                          \
  X(PyObject*, PyType_GetName, (PyObject*))                                           \
  X(void*, PyType_GetSlot, (PyObject*, int))                                          \
  X(int, PyType_IsSubtype, (PyObject*, PyObject*))                                    \
  X(PyObject*, PyUnicode_AsEncodedString, (PyObject*, const char*, const char*))      \
  X(const char*, PyUnicode_AsUTF8AndSize, (PyObject*, Py_ssize_t*))                   \
  X(int, PyUnicode_CompareWithASCIIString, (PyObject*, const char*))                  \
  X(PyObject*, PyUnicode_DecodeLatin1, (const char*, Py_ssize_t, const char*))        \
  X(PyObject*, PyUnicode_DecodeUTF8, (const char*, Py_ssize_t, const char*))          \
  X(Py_ssize_t, PyUnicode_GetLength, (PyObject*))                                     \
  X(PyObject*, PyUnicode_InternFromString, (const char*))                             \
  X(PyObject*, PyUnicode_New, (Py_ssize_t, char32_t))                                 \
  X(PyObject*, PyWeakref_NewRef, (PyObject*, PyObject*))

// X(name, symbol): objects that the library exports.
#define PMC_PYTHON_OBJECTS(X)               \
  X(Py_None, _Py_NoneStruct)                \
  X(Py_True, _Py_TrueStruct)                \
  X(Py_False, _Py_FalseStruct)              \
  X(PyBool_Type, PyBool_Type)               \
  X(PyBytes_Type, PyBytes_Type)             \
  X(PyCFunction_Type, PyCFunction_Type)     \
  X(PyDict_Type, PyDict_Type)               \
  X(PyFloat_Type, PyFloat_Type)             \
  X(PyFunction_Type, PyFunction_Type)       \
  X(PyList_Type, PyList_Type)               \
  X(PyLong_Type, PyLong_Type)               \
  X(PyMemoryView_Type, PyMemoryView_Type)   \
  X(PyMethod_Type, PyMethod_Type)           \
  X(PyMethodDescr_Type, PyMethodDescr_Type) \
  X(PyModule_Type, PyModule_Type)           \
  X(PyTuple_Type, PyTuple_Type)             \
  X(PyUnicode_Type, PyUnicode_Type)

// X(name): exported pointers to exception classes.
#define PMC_PYTHON_EXCEPTIONS(X) \
  X(PyExc_AttributeError)        \
  X(PyExc_Exception)             \
  X(PyExc_KeyboardInterrupt)     \
  X(PyExc_RuntimeError)          \
  X(PyExc_StopAsyncIteration)    \
  X(PyExc_StopIteration)         \
  X(PyExc_TypeError)             \
  X(PyExc_ValueError)

#define PMC_DECLARE_FUNCTION(result, name, parameters) inline result(*name) parameters = nullptr;
#define PMC_DECLARE_OBJECT(name, ...) inline PyObject* name = nullptr;
PMC_PYTHON_FUNCTIONS(PMC_DECLARE_FUNCTION)
PMC_PYTHON_OBJECTS(PMC_DECLARE_OBJECT)
PMC_PYTHON_EXCEPTIONS(PMC_DECLARE_OBJECT)
#undef PMC_DECLARE_FUNCTION
#undef PMC_DECLARE_OBJECT

// Private to CPython, so null in a version that has dropped it.
inline void (*_PyWeakref_ClearRef)(PyObject*) = nullptr;

// Fills in everything above. Throws Error, naming the symbol, when the library lacks one.
void loadApi(const os::Library& library);

void* requireSymbol(const os::Library& library, const char* symbol);

// Of a list or tuple.
inline size_t lengthOf(PyObject* sequence) {
  return static_cast<size_t>(reinterpret_cast<PyVarObject*>(sequence)->ob_size);
}

}  // namespace pmc::py
