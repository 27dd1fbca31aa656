#pragma once

#include <span>

#include "core/container/events.h"

namespace pmc {

// Everything that JavaScript and Python do with a container, written once. A binding reads the arguments into a
// ContainerWriter, the container first, and passes on the events of the result. ts/containers/operations.ts lists
// the operations.
void operate(std::string_view operation, std::span<Item> args, Writer& out, bool sharesConstArrays);

// The result of reading a value into a ContainerWriter, as a new holder.
std::shared_ptr<Foreign> holderOf(const Item& item, uint8_t flags = 0);

}  // namespace pmc
