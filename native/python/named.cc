#include "python/named.h"

#include "python/reader.h"

namespace pmc::py {
namespace {

constexpr size_t kEncodedPlan = 3;

Imported incomingPlan("pmc._convert.plans", "incoming_plan");
Imported shellOf("pmc._convert.plans", "shell_of");
Imported mismatchClass("pmc._types.mismatch", "Mismatch");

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

void readParts(Reader& reader, PyObject* parts) {
  PyObject* names = item(parts, 2);
  PyObject* values = item(parts, 3);
  size_t positional = lengthOf(values) - lengthOf(names);
  auto version = static_cast<uint32_t>(intOf(item(parts, 1)));
  reader.announce();
  reader.out().beginNamed(reader.nameFor(item(parts, 0)), version, lengthOf(values));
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

}  // namespace

Guard::Guard(PyObject* description) {
  if (description->ob_type == PyTuple_Type) {
    type_ = Ref::borrow(PyList_Type);
    itemType_ = Ref::borrow(item(description, 1));
  } else if (description != Py_None) {
    type_ = Ref::borrow(description);
  }
}

bool Guard::passes(PyObject* value) const {
  if (value->ob_type != type_.get()) return !type_;
  for (size_t i = 0; itemType_ && i < lengthOf(value); i++) {
    if (PyList_GetItem(value, static_cast<Py_ssize_t>(i))->ob_type != itemType_.get()) return false;
  }
  return true;
}

void NamedReader::read(PyObject* object, PyObject* plan) {
  if (plan->ob_type == PyTuple_Type && lengthOf(plan) == kEncodedPlan) {
    readEncoded(object, unpacked(plan));
  } else if (plan->ob_type == PyTuple_Type) {
    readFields(object, unpacked(plan));
  } else {
    readParts(reader_, callChecking([&] { return call(plan, {object}); }).get());
  }
  reader_.out().end();
}

const NamedReader::Plan& NamedReader::unpacked(PyObject* source) {
  if (last_ && last_->source.get() == source) return *last_;
  if (auto found = plans_.find(source); found != plans_.end()) return *(last_ = &found->second);
  Plan plan{Ref::borrow(source), &reader_.nameFor(item(source, 0)), static_cast<uint32_t>(intOf(item(source, 1))), {}};
  PyObject* names = item(source, 2);
  for (size_t i = 0; lengthOf(source) > kEncodedPlan && i < lengthOf(names); i++) {
    plan.fields.push_back({item(names, i), &reader_.nameFor(item(names, i)), Guard(item(item(source, 3), i))});
  }
  return plans_.emplace(source, std::move(plan)).first->second;
}

void NamedReader::readEncoded(PyObject* object, const Plan& plan) {
  Ref value = callChecking([&] { return call(item(plan.source.get(), 2), {object}); });
  reader_.announce();
  reader_.out().beginNamed(*plan.type, plan.version, 1);
  reader_.read(value.get());
}

void NamedReader::readFields(PyObject* object, const Plan& plan) {
  reader_.announce();
  reader_.out().beginNamed(*plan.type, plan.version, plan.fields.size());
  for (const Field& field : plan.fields) {
    try {
      Ref value = checked(PyObject_GetAttr(object, field.attribute));
      if (!field.guard.passes(value.get())) {
        Ref index = newInt(&field - plan.fields.data());
        value = callChecking([&] { return call(item(plan.source.get(), 4), {index.get(), value.get()}); });
      }
      reader_.out().field(*field.name);
      reader_.read(value.get());
    } catch (Error& error) {
      error.atField(field.name->text);
      throw;
    }
  }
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
  for (size_t i = 0; plan.isDirect && i < lengthOf(guards); i++) plan.guards.emplace_back(item(guards, i));
  return plan;
}

Ref NamedBuilder::build(const Name& type, uint32_t version, std::span<Ref> positional, std::span<Ref> fields,
                        const Ref& shell) {
  return callChecking([&] {
    const Plan& plan = planFor(type, version, positional.size(), fields);
    bool direct = plan.isDirect && !shell;
    arguments_.assign(1, shell ? shell.get() : Py_None);
    for (const Ref& value : positional) {
      direct = direct && plan.guards[arguments_.size() - 1].passes(value.get());
      arguments_.push_back(value.get());
    }
    for (size_t i = 1; i < fields.size(); i += 2) {
      direct = direct && plan.guards[i / 2].passes(fields[i].get());
      arguments_.push_back(fields[i].get());
    }
    if (direct) {
      // The class takes no shell.
      Ref made =
          Ref::steal(PyObject_Vectorcall(plan.type.get(), arguments_.data() + 1, arguments_.size() - 1, nullptr));
      if (made) return made;
      if (positional.empty() || !PyErr_ExceptionMatches(PyExc_Exception)) throw Raised();
      // A built-in type's text. The long way says better what is wrong with it.
      PyErr_Clear();
    }
    return checked(PyObject_Vectorcall(plan.build.get(), arguments_.data(), arguments_.size(), nullptr));
  });
}

}  // namespace pmc::py
