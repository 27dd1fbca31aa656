#pragma once

#include <cstdint>

#include "core/writer.h"

namespace pmc {

double halfToDouble(uint16_t bits);

// Sends an integer event, or a bigInteger one beyond int64.
void writeUnsigned(Writer& out, uint64_t value);

// Sends a fixed-width number as the plain bool, integer, real or complex of the same value.
void writeWidened(Writer& out, DType dtype, const void* value);

}  // namespace pmc
