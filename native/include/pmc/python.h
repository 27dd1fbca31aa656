#pragma once

// Containers in a Python extension module, in plain Python or in the Python inside Node. Only the stable ABI is used.
// These functions need the GIL.

#include <Python.h>

#include "pmc.h"

namespace pmc {
inline namespace v1 {

// Call it when the module loads. It imports pmc.
inline void connectPython() {
  struct Drop {
    void operator()(PyObject* object) const { Py_DecRef(object); }
  };
  using Owned = std::unique_ptr<PyObject, Drop>;
  Owned module(PyImport_ImportModule("pmc._native"));
  Owned capsule(module ? PyObject_CallMethod(module.get(), "c_api", nullptr) : nullptr);
  if (void* table = capsule ? PyCapsule_GetPointer(capsule.get(), PMC_PYTHON_CAPSULE) : nullptr)
    return detail::connect(*static_cast<const pmc_api*>(table));

  PyObject *type, *value, *traceback;
  PyErr_Fetch(&type, &value, &traceback);
  Owned raised[] = {Owned(type), Owned(value), Owned(traceback)};
  Owned text(value ? PyObject_Str(value) : nullptr);
  Owned reason(text ? PyUnicode_AsUTF8String(text.get()) : nullptr);
  PyErr_Clear();
  throw Error(std::string("expected the Python package pmc-bridge with a C API, found none: ") +
                  (reason ? PyBytes_AsString(reason.get()) : "it could not be imported"),
              Error::Other);
}

// A further holder of a pmc.PMC. With <PMCC>, of a pmc.PMC or a pmc.PMCC.
template <typename Holder = PMC>
Holder fromPython(PyObject* object) {
  return detail::taken<Holder>(PMC(detail::api().from_python, object));
}

// A new reference.
inline PyObject* toPython(const PMC& container) {
  void* object = nullptr;
  detail::check(detail::api().to_python(container.handle(), &object));
  return static_cast<PyObject*>(object);
}

inline PyObject* toPython(const PMCC& container) {
  return toPython(PMC(detail::api().hold, container.handle(), PMC_CONST));
}

// Runs the body of a function that Python calls, and turns a std::exception into a Python one.
template <typename Body>
PyObject* guardPython(Body&& body) {
  try {
    return body();
  } catch (const std::exception& error) {
    if (PyErr_Occurred()) return nullptr;
    uint32_t kind = detail::currentError()->kind;
    PyObject* type = kind == Error::Type    ? PyExc_TypeError
                     : kind == Error::Range ? PyExc_ValueError
                                            : PyExc_RuntimeError;
    return PyErr_Format(type, "%s", error.what());
  }
}

}  // namespace v1
}  // namespace pmc
