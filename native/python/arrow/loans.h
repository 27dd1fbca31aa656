#pragma once

#include "core/array.h"

// Memory that comes back from a library keeps its first owner, or each round trip would add a link to a chain. The C
// interface hides who owns a buffer, so it is known by its address. Both functions need the GIL.
namespace pmc::py::arrow {

void noteLoan(const std::shared_ptr<Block>& block);

// Null unless these bytes lie in a block that was noted, and is still alive.
std::shared_ptr<Block> lenderOf(const std::byte* data, size_t size);

}  // namespace pmc::py::arrow
