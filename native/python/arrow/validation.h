#pragma once

#include "python/arrow/model.h"

namespace pmc::py::arrow {

// Libraries trust what the C interface gives them, and a program can put anything in an apache-arrow buffer. This
// throws Error unless every size, offset and index stays inside its buffer. It does not look inside
// `column.dictionary`.
void validate(const Field& field, const Column& column);

}  // namespace pmc::py::arrow
