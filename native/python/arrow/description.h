#pragma once

#include "python/arrow/model.h"
#include "python/objects.h"

// A table as dicts, lists and memoryviews, which cross as any others do: ts/arrow/description.ts.
namespace pmc::py::arrow {

Ref describe(const Table& table);

// Throws Error unless the description is that of a valid table.
Table tableFrom(PyObject* description);

}  // namespace pmc::py::arrow
