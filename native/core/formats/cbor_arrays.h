#pragma once

#include <optional>

#include "core/formats/cbor_input.h"
#include "core/formats/tree.h"

// Reading numbers, and the numeric arrays of RFC 8746.
namespace pmc::cbor {

// Of a half, single or double.
double floatOf(const Head& head);
// An integer or a bignum, whose head has been read.
Integer readInteger(Input& in, const Head& head);
// A bool, an integer, a float or a complex number.
Node readNumber(Input& in);
double readReal(Input& in);

// The content of a tag. Nothing, having read nothing, if that is no numeric array.
std::optional<Array> readArray(Input& in, uint64_t tag);

}  // namespace pmc::cbor
