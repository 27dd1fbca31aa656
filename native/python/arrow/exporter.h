#pragma once

#include "python/arrow/abi.h"
#include "python/arrow/model.h"

// From columns to the C interface. What these return runs no Python, so any thread may read and release it.
namespace pmc::py::arrow {

Owned<ArrowSchema> exportField(const Field& field);
Owned<ArrowArray> exportColumn(const Field& field, const Column& column);
Owned<ArrowArrayStream> exportStream(std::shared_ptr<const Table> table);

}  // namespace pmc::py::arrow
