#include "python/named.h"

#include "python/reader.h"

namespace pmc::py {
namespace {

Imported takeApart("pmc._named", "take_apart");
Imported shellOf("pmc._named", "shell_of");
Imported construct("pmc._named", "construct");

}  // namespace

void readNamed(Reader& reader, PyObject* object, PyObject* entry) {
  // (name, version, field names, values): values beyond the names come first, by position.
  Ref parts = takeApart(entry, object);
  PyObject* names = PyTuple_GetItem(parts.get(), 2);
  PyObject* values = PyTuple_GetItem(parts.get(), 3);
  auto size = static_cast<Py_ssize_t>(lengthOf(values));
  Py_ssize_t positional = size - static_cast<Py_ssize_t>(lengthOf(names));
  Writer& out = reader.out();
  reader.announce();
  out.beginNamed(out.names().intern(textOf(PyTuple_GetItem(parts.get(), 0))),
                 static_cast<uint32_t>(intOf(PyTuple_GetItem(parts.get(), 1))), lengthOf(values));
  for (Py_ssize_t i = 0; i < size; i++) {
    const Name* field = i < positional ? nullptr : &out.names().intern(textOf(PyTuple_GetItem(names, i - positional)));
    try {
      if (field) out.field(*field);
      reader.read(PyTuple_GetItem(values, i));
    } catch (Error& error) {
      if (field) error.atField(field->text);
      throw;
    }
  }
  out.end();
}

Ref NamedBuilder::shell(const Name& type) { return shellOf(newString(type.text).get()); }

Ref NamedBuilder::build(const Name& type, uint32_t version, std::span<Ref> positional, std::span<Ref> fields,
                        const Ref& shell) {
  return construct(newString(type.text).get(), newInt(version).get(), newTuple(positional).get(),
                   newTuple(fields).get(), shell ? shell.get() : Py_None);
}

}  // namespace pmc::py
