#pragma once

#include <span>
#include <vector>

#include "core/names.h"
#include "python/objects.h"

// Registered types, in both directions, by the plans of python/pmc/_named.py.
namespace pmc::py {

class Reader;

void readNamed(Reader& reader, PyObject* object, PyObject* plan);

// Belongs to one ObjectWriter, and remembers plans by Name::id until clear().
class NamedBuilder {
 public:
  // An instance without its fields yet, for a cycle that passes through it.
  Ref shell(const Name& type);
  // `fields` alternates names and values. Fills and returns `shell` if there is one.
  Ref build(const Name& type, uint32_t version, std::span<Ref> positional, std::span<Ref> fields, const Ref& shell);
  void clear() { plans_.clear(); }

 private:
  struct Plan {
    uint32_t version = 0;
    size_t positional = 0;
    std::vector<Ref> names;
    Ref build, type;
    bool isDirect = false;
    std::vector<Ref> guards;
  };

  const Plan& planFor(const Name& type, uint32_t version, size_t positional, std::span<Ref> fields);

  std::vector<Plan> plans_;
  std::vector<PyObject*> arguments_;
};

}  // namespace pmc::py
