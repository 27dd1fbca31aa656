#include "python/named.h"

#include "python/reader.h"

namespace pmc::py {
namespace {

Imported incomingPlan("pmc._named", "incoming_plan");
Imported shellOf("pmc._named", "shell_of");
Imported mismatchClass("pmc._mismatch", "Mismatch");

PyObject* item(PyObject* tuple, size_t index) { return PyTuple_GetItem(tuple, static_cast<Py_ssize_t>(index)); }

// A Mismatch becomes an Error, whose path the readers go on extending.
template <typename Body>
Ref callChecking(Body&& body) {
  try {
    return body();
  } catch (const Raised& raised) {
    if (raised.exception()->ob_type != mismatchClass.get()) throw;
    Error error(textOf(attribute(raised.exception(), "problem").get()));
    error.atStep(textOf(attribute(raised.exception(), "path").get()));
    throw error;
  }
}

bool passes(PyObject* guard, PyObject* value) {
  if (guard == value->ob_type || guard == Py_None) return true;
  if (guard->ob_type != PyTuple_Type || value->ob_type != PyList_Type) return false;
  PyObject* itemType = item(guard, 1);
  for (size_t i = 0; i < lengthOf(value); i++) {
    if (PyList_GetItem(value, static_cast<Py_ssize_t>(i))->ob_type != itemType) return false;
  }
  return true;
}

void begin(Reader& reader, PyObject* parts, size_t size) {
  auto version = static_cast<uint32_t>(intOf(item(parts, 1)));
  reader.announce();
  reader.out().beginNamed(reader.nameFor(item(parts, 0)), version, size);
}

void readParts(Reader& reader, PyObject* parts) {
  PyObject* names = item(parts, 2);
  PyObject* values = item(parts, 3);
  size_t positional = lengthOf(values) - lengthOf(names);
  begin(reader, parts, lengthOf(values));
  for (size_t i = 0; i < lengthOf(values); i++) {
    const Name* field = i < positional ? nullptr : &reader.nameFor(item(names, i - positional));
    try {
      if (field) reader.out().field(*field);
      reader.read(item(values, i));
    } catch (Error& error) {
      if (field) error.atField(field->text);
      throw;
    }
  }
}

void readFields(Reader& reader, PyObject* object, PyObject* plan) {
  PyObject* names = item(plan, 2);
  PyObject* guards = item(plan, 3);
  begin(reader, plan, lengthOf(names));
  for (size_t i = 0; i < lengthOf(names); i++) {
    PyObject* name = item(names, i);
    const Name& field = reader.nameFor(name);
    try {
      Ref value = checked(PyObject_GetAttr(object, name));
      if (!passes(item(guards, i), value.get())) {
        Ref index = newInt(static_cast<int64_t>(i));
        value = callChecking([&] { return call(item(plan, 4), {index.get(), value.get()}); });
      }
      reader.out().field(field);
      reader.read(value.get());
    } catch (Error& error) {
      error.atField(field.text);
      throw;
    }
  }
}

}  // namespace

void readNamed(Reader& reader, PyObject* object, PyObject* plan) {
  if (plan->ob_type == PyTuple_Type) {
    readFields(reader, object, plan);
  } else {
    readParts(reader, callChecking([&] { return call(plan, {object}); }).get());
  }
  reader.out().end();
}

Ref NamedBuilder::shell(const Name& type) {
  return callChecking([&] { return shellOf(newString(type.text).get()); });
}

const NamedBuilder::Plan& NamedBuilder::planFor(const Name& type, uint32_t version, size_t positional,
                                                std::span<Ref> fields) {
  if (type.id >= plans_.size()) plans_.resize(type.id + 1);
  Plan& plan = plans_[type.id];
  bool fits =
      plan.build && plan.version == version && plan.positional == positional && 2 * plan.names.size() == fields.size();
  for (size_t i = 0; fits && i < plan.names.size(); i++) fits = plan.names[i].get() == fields[2 * i].get();
  if (fits) return plan;

  std::vector<Ref> names;
  for (size_t i = 0; i < fields.size(); i += 2) names.push_back(fields[i]);
  std::vector<Ref> spent = names;
  Ref answer = incomingPlan(newString(type.text).get(), newInt(version).get(),
                            newInt(static_cast<int64_t>(positional)).get(), newTuple(spent).get());
  PyObject* guards = item(answer.get(), 2);
  plan = {version,
          positional,
          std::move(names),
          Ref::borrow(item(answer.get(), 0)),
          Ref::borrow(item(answer.get(), 1)),
          guards != Py_None,
          {}};
  for (size_t i = 0; plan.isDirect && i < lengthOf(guards); i++) plan.guards.push_back(Ref::borrow(item(guards, i)));
  return plan;
}

Ref NamedBuilder::build(const Name& type, uint32_t version, std::span<Ref> positional, std::span<Ref> fields,
                        const Ref& shell) {
  return callChecking([&] {
    const Plan& plan = planFor(type, version, positional.size(), fields);
    bool direct = plan.isDirect && !shell;
    arguments_.assign(1, shell ? shell.get() : Py_None);
    for (const Ref& value : positional) arguments_.push_back(value.get());
    for (size_t i = 1; i < fields.size(); i += 2) {
      direct = direct && passes(plan.guards[i / 2].get(), fields[i].get());
      arguments_.push_back(fields[i].get());
    }
    // The class takes no shell.
    std::span<PyObject*> given = std::span(arguments_).subspan(direct ? 1 : 0);
    return checked(PyObject_Vectorcall((direct ? plan.type : plan.build).get(), given.data(), given.size(), nullptr));
  });
}

}  // namespace pmc::py
