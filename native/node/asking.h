#pragma once

#include <stdexcept>

#include "node/question.h"

namespace pmc::node {

// With the GIL: has JavaScript answer, and meanwhile runs the calls that it makes to Python.
void ask(const std::shared_ptr<Question>& question);

inline std::runtime_error hostHasEnded() {
  return std::runtime_error("the JavaScript thread that owns this object has ended");
}

}  // namespace pmc::node
