#pragma once

#include <functional>

#include "core/formats/binary_writer.h"
#include "python/binding.h"

namespace pmc::py {

Ref toBytes(BinaryWriter& writer);

// Reads the arguments (source, format, bare_words) that python/pmc/_formats/codec.py passes.
void readStored(Args args, Writer& out);

void addFormats(PyObject* module);

}  // namespace pmc::py
