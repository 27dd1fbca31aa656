#include "node/caller_frame.h"

#include "python/binding.h"

namespace pmc::node {
namespace {

using namespace py;

struct Work {
  void (*body)(void*);
  void* context;
};

// Not an argument, which would show among the frame's variables.
thread_local const Work* pending = nullptr;

PyObject* enter(PyObject*, PyObject* const*, Py_ssize_t) {
  if (const Work* work = std::exchange(pending, nullptr)) work->body(work->context);
  return none().release();
}

PyObject* makeFrameFunction() {
  static PyMethodDef definition{"enter", enter, METH_FASTCALL, nullptr};
  Ref function = checked(PyCFunction_NewEx(&definition, nullptr, nullptr));
  return Imported("pmc._bridge.frames", "top_level_calling")(function.get()).release();
}

}  // namespace

PyObject* directCaller(size_t count) {
  static PyObject* callers = nullptr;
  if (!callers)
    callers = Imported("pmc._bridge.frames", "direct_callers")(newInt(kMostDirectArguments).get()).release();
  return PyTuple_GetItem(callers, static_cast<Py_ssize_t>(count));
}

bool readsWithoutCode(PyObject* object, PyObject* name) {
  PyObject* type = object->ob_type;
  PyObject* member = _PyType_Lookup(type, name);
  if (type == PyModule_Type) return !member && PyDict_GetItemWithError(PyModule_GetDict(object), name);
  if (PyType_GetSlot(type, Py_tp_getattro) != reinterpret_cast<void*>(PyObject_GenericGetAttr)) return false;
  return !member || member->ob_type == PyFunction_Type || member->ob_type == PyMethodDescr_Type;
}

bool setsWithoutCode(PyObject* object, PyObject* name) {
  constexpr int Py_tp_setattro = 69;
  return PyType_GetSlot(object->ob_type, Py_tp_setattro) == reinterpret_cast<void*>(PyObject_GenericSetAttr) &&
         !_PyType_Lookup(object->ob_type, name);
}

bool runInCallerFrame(void (*body)(void*), void* context) {
  // Not a guarded static, since making it can let go of the GIL.
  static PyObject* frameFunction = nullptr;
  if (!frameFunction && !(frameFunction = guarded([] { return Ref::steal(makeFrameFunction()); }))) return false;
  Work work{body, context};
  // A signal handler may come here again before `enter` has run.
  const Work*& slot = pending;
  const Work* outer = std::exchange(slot, &work);
  Ref result = Ref::steal(PyObject_Vectorcall(frameFunction, nullptr, 0, nullptr));
  slot = outer;
  return bool(result);
}

}  // namespace pmc::node
