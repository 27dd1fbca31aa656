#pragma once

#include <span>

#include "core/names.h"
#include "python/objects.h"

// Registered types, in both directions.
namespace pmc::py {

class Reader;

// `entry` is the detail of the class's Rule.
void readNamed(Reader& reader, PyObject* object, PyObject* entry);

// Belongs to one ObjectWriter, so it may remember things by Name::id until clear().
class NamedBuilder {
 public:
  // An instance without its fields yet, for a cycle that passes through it.
  Ref shell(const Name& type);
  // `fields` alternates names and values. Fills and returns `shell` if there is one.
  Ref build(const Name& type, uint32_t version, std::span<Ref> positional, std::span<Ref> fields, const Ref& shell);
  void clear() {}
};

}  // namespace pmc::py
