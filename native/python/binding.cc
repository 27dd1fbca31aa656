#include "python/binding.h"

#include <cstring>

namespace pmc::py {
namespace {

Ref messageOf(const char* text) {
  return Ref::steal(PyUnicode_DecodeUTF8(text, static_cast<Py_ssize_t>(std::strlen(text)), "replace"));
}

void raise(PyObject* type, const char* text) {
  if (Ref message = messageOf(text)) PyErr_SetObject(type, message.get());
}

void addNote(PyObject* exception, const std::string& text) {
  Ref note = messageOf(text.c_str());
  Ref method = Ref::steal(note ? PyObject_GetAttrString(exception, "add_note") : nullptr);
  PyObject* argument = note.get();
  if (method) Ref::steal(PyObject_Vectorcall(method.get(), &argument, 1, nullptr));
  PyErr_Clear();
}

}  // namespace

PyObject* Args::operator[](size_t index) const {
  if (index < size()) return items_[index];
  throw Error("expected at least " + std::to_string(index + 1) + " arguments, found " + std::to_string(size()));
}

void raiseCurrentException() {
  try {
    throw;
  } catch (const Raised& raised) {
    PyObject* exception = raised.exception();
    if (raised.path().empty()) return PyErr_SetObject(exception->ob_type, exception);
    // A plain TypeError or ValueError is a refusal of the value, and reads best with the path in its message.
    if (exception->ob_type == PyExc_TypeError || exception->ob_type == PyExc_ValueError) {
      return raise(exception->ob_type, raised.what() + typeNameOf(exception).size() + std::strlen(": "));
    }
    addNote(exception, "at " + raised.path());
    PyErr_SetObject(exception->ob_type, exception);
  } catch (const Error& error) {
    raise(error.kind() == ErrorKind::Type ? PyExc_TypeError : PyExc_ValueError, error.what());
  } catch (const std::bad_alloc&) {
    PyErr_NoMemory();
  } catch (const std::exception& error) {
    raise(PyExc_RuntimeError, error.what());
  }
}

}  // namespace pmc::py
