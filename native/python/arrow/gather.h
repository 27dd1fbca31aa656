#pragma once

#include <span>

#include "python/arrow/model.h"

namespace pmc::py::arrow {

// A copy of these rows, in this order. `field` is a plain one.
Column gather(const Field& field, const Column& source, std::span<const size_t> rows);

// Writes the offset at which a row ends. Throws Error if the field's offsets are too narrow for it.
void endRow(const Field& field, const Bytes& offsets, size_t row, size_t end);

}  // namespace pmc::py::arrow
