#include "python/objects.h"

namespace pmc::py {
namespace {

constexpr size_t kReprLimit = 60;

// Never raises, as it describes what went wrong.
std::string textOrNothing(PyObject* newText) {
  Ref text = Ref::steal(newText);
  Py_ssize_t size = 0;
  const char* utf8 = text ? PyUnicode_AsUTF8AndSize(text.get(), &size) : nullptr;
  if (utf8) return {utf8, static_cast<size_t>(size)};
  PyErr_Clear();
  return {};
}

}  // namespace

Ref takeException() {
  PyObject* parts[3] = {};
  PyErr_Fetch(&parts[0], &parts[1], &parts[2]);
  PyErr_NormalizeException(&parts[0], &parts[1], &parts[2]);
  Ref type = Ref::steal(parts[0]), exception = Ref::steal(parts[1]), traceback = Ref::steal(parts[2]);
  if (traceback) PyException_SetTraceback(exception.get(), traceback.get());
  return exception ? exception : none();
}

Raised::Raised() : Raised(takeException()) {}

Raised::Raised(Ref exception)
    : Error(typeNameOf(exception.get()) + ": " + textOrNothing(PyObject_Str(exception.get()))),
      exception_(std::make_shared<Held>(std::move(exception))) {}

Ref newBytes(std::span<const std::byte> content) {
  return checked(PyBytes_FromStringAndSize(reinterpret_cast<const char*>(content.data()),
                                           static_cast<Py_ssize_t>(content.size())));
}

Ref newTuple(std::span<Ref> items) {
  Ref tuple = checked(PyTuple_New(static_cast<Py_ssize_t>(items.size())));
  Py_ssize_t index = 0;
  for (Ref& item : items) check(PyTuple_SetItem(tuple.get(), index++, item.release()));
  return tuple;
}

int64_t intOf(PyObject* number) {
  int overflow = 0;
  int64_t value = PyLong_AsLongLongAndOverflow(number, &overflow);
  if (overflow) throw Error("expected a 64-bit integer, found " + reprOf(number), ErrorKind::Range);
  if (value == -1 && PyErr_Occurred()) throw Raised();
  return value;
}

std::string_view textOf(PyObject* text, std::string& spare) {
  Py_ssize_t size = 0;
  if (const char* utf8 = PyUnicode_AsUTF8AndSize(text, &size)) return {utf8, static_cast<size_t>(size)};
  if (!PyErr_ExceptionMatches(PyExc_ValueError)) throw Raised();
  PyErr_Clear();
  Ref encoded = checked(PyUnicode_AsEncodedString(text, "utf-8", "surrogatepass"));
  Buffer buffer(encoded.get());
  return spare.assign(reinterpret_cast<const char*>(buffer.bytes().data()), buffer.bytes().size());
}

std::string textOf(PyObject* text) {
  std::string spare;
  return std::string(textOf(text, spare));
}

std::string typeNameOf(PyObject* object) { return textOrNothing(PyType_GetName(object->ob_type)); }

std::string reprOf(PyObject* object) {
  std::string text = textOrNothing(PyObject_Repr(object));
  if (text.empty()) return "a " + typeNameOf(object);
  if (text.size() <= kReprLimit) return text;
  size_t cut = kReprLimit;
  while ((text[cut] & 0xC0) == 0x80) cut--;
  return text.substr(0, cut) + "...";
}

Ref attribute(PyObject* object, const char* name) { return checked(PyObject_GetAttrString(object, name)); }

Ref call(PyObject* function, std::initializer_list<PyObject*> args) {
  return checked(PyObject_Vectorcall(function, args.begin(), args.size(), nullptr));
}

PyObject* Imported::get() {
  if (!object_) object_ = attribute(checked(PyImport_ImportModule(module_)).get(), name_).release();
  return object_;
}

}  // namespace pmc::py
