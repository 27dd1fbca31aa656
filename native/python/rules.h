#pragma once

#include <memory>
#include <string>

#include "python/objects.h"
#include "python/protocol.h"

namespace pmc::py {

// How the instances of one class are read. python/pmc/_convert/rules.py decides, once per class.
struct Rule {
  Reading reading;
  Ref detail;
  uint32_t traits;  // bits of Trait
  std::shared_ptr<const std::string> typeName;
};

// `eager` also reads by value the mappings, sequences, sets, dataclasses and buffers that would be opaque.
Rule ruleFor(PyObject* type, bool eager);

// Lets go of the classes that the cache keeps alive.
void forgetRules();

void addRules(PyObject* module);

}  // namespace pmc::py
