#pragma once

#include <new>
#include <span>
#include <utility>
#include <vector>

#include "python/objects.h"

// Offering C++ functions and objects to Python.
namespace pmc::py {

class Args {
 public:
  Args(PyObject* const* items, size_t count) : items_(items, count) {}
  // Throws Error for a missing argument.
  PyObject* operator[](size_t index) const;
  size_t size() const { return items_.size(); }
  std::span<PyObject* const> from(size_t index) const { return items_.subspan(index); }

 private:
  std::span<PyObject* const> items_;
};

// Inside a catch block: sets the Python exception that stands for the C++ one. An Error becomes a TypeError or a
// ValueError; a Raised is raised again, with the path as a note.
void raiseCurrentException();

template <typename Body>
PyObject* guarded(Body&& body) {
  try {
    Ref result = body();
    releaseQueued();
    return result.release();
  } catch (const std::exception&) {
    raiseCurrentException();
    return nullptr;
  }
}

template <Ref (*Function)(Args)>
void addFunction(PyObject* module, const char* name) {
  auto entry = [](PyObject*, PyObject* const* args, Py_ssize_t count) {
    return guarded([&] { return Function(Args(args, static_cast<size_t>(count))); });
  };
  static PyMethodDef definition{name, entry, METH_FASTCALL, nullptr};
  check(PyObject_SetAttrString(module, name, checked(PyCFunction_NewEx(&definition, nullptr, nullptr)).get()));
}

// A Python class whose instances each own a T. Python code can subclass it, but only C++ makes instances.
template <typename T>
class Boxed {
 public:
  // `qualifiedName` is a literal such as "pmc._native.Memory".
  static void define(PyObject* module, const char* qualifiedName, std::vector<PyType_Slot> slots = {}) {
    slots.push_back({Py_tp_dealloc, reinterpret_cast<void*>(destroy)});
    slots.push_back({0, nullptr});
    PyType_Spec spec{qualifiedName, sizeof(Box), 0, Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                     slots.data()};
    type_ = checked(PyType_FromSpec(&spec)).release();
    check(PyObject_SetAttrString(module, textOf(checked(PyType_GetName(type_)).get()).c_str(), type_));
  }

  static PyObject* type() { return type_; }

  static Ref make(T value, PyObject* subclass = type_) {
    Ref object = checked(PyType_GenericAlloc(subclass, 0));
    new (&contentOf(object.get())) T(std::move(value));
    return object;
  }

  // Null for any other object.
  static T* find(PyObject* object) {
    return object->ob_type == type_ || PyType_IsSubtype(object->ob_type, type_) ? &contentOf(object) : nullptr;
  }

  static T& of(PyObject* object) {
    if (T* content = find(object)) return *content;
    throw Error("expected " + reprOf(type_) + ", found " + typeNameOf(object));
  }

 private:
  struct Box {
    PyObject head;
    alignas(T) unsigned char content[sizeof(T)];
  };

  static T& contentOf(PyObject* object) { return *reinterpret_cast<T*>(reinterpret_cast<Box*>(object)->content); }

  static void destroy(PyObject* object) {
    Ref type = Ref::steal(object->ob_type);
    contentOf(object).~T();
    reinterpret_cast<void (*)(void*)>(PyType_GetSlot(type.get(), Py_tp_free))(object);
  }

  static inline PyObject* type_ = nullptr;
};

}  // namespace pmc::py
