#pragma once

#include <map>
#include <span>
#include <vector>

#include "core/names.h"
#include "python/objects.h"

// Registered types, in both directions, by the plans of python/pmc/_convert/plans.py.
namespace pmc::py {

class Reader;

// The values that a field takes with no further check.
class Guard {
 public:
  explicit Guard(PyObject* description);
  bool passes(PyObject* value) const;

 private:
  Ref type_;      // null for any
  Ref itemType_;  // for a list
};

// Belongs to one Reader, and unpacks each class's plan once.
class NamedReader {
 public:
  explicit NamedReader(Reader& reader) : reader_(reader) {}

  void read(PyObject* object, PyObject* plan);

 private:
  struct Field {
    PyObject* attribute;
    const Name* name;
    Guard guard;
  };
  struct Plan {
    Ref source;
    const Name* type;
    uint32_t version;
    std::vector<Field> fields;
  };

  const Plan& unpacked(PyObject* source);
  void readEncoded(PyObject* object, const Plan& plan);
  void readFields(PyObject* object, const Plan& plan);

  Reader& reader_;
  std::map<PyObject*, Plan> plans_;
  const Plan* last_ = nullptr;
};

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
    std::vector<Guard> guards;
  };

  const Plan& planFor(const Name& type, uint32_t version, size_t positional, std::span<Ref> fields);

  std::vector<Plan> plans_;
  std::vector<PyObject*> arguments_;
};

}  // namespace pmc::py
