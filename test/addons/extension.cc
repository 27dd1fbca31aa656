#define Py_LIMITED_API 0x030B0000
#include <pmc/python.h>

#include "operations.h"

namespace {

PyObject* call(PyObject*, PyObject* arguments) {
  const char* operation;
  PyObject* container;
  if (!PyArg_ParseTuple(arguments, "sO", &operation, &container)) return nullptr;
  return pmc::guardPython([&] { return pmc::toPython(run(operation, pmc::fromPython(container))); });
}

PyObject* intern(PyObject*, PyObject* container) {
  return pmc::guardPython([&] { return pmc::toPython(pmc::fromPython<pmc::PMCC>(container).intern()); });
}

PyMethodDef functions[] = {{"run", call, METH_VARARGS, nullptr}, {"intern", intern, METH_O, nullptr}, {}};
PyModuleDef module{PyModuleDef_HEAD_INIT, "extension", nullptr, -1, functions, nullptr, nullptr, nullptr, nullptr};

}  // namespace

PyMODINIT_FUNC PyInit_extension() {
  return pmc::guardPython([] {
    pmc::connectPython();
    registerTypes();
    return PyModule_Create(&module);
  });
}
