#pragma once

#include <string>
#include <string_view>

#include "core/formats/tree.h"

// Each language's constructors of dates, decimals and the like take spellings that the other's refuse or read
// otherwise. So the readers hand them only the encoded values of docs/format-specification.md.
namespace pmc {

bool isRespelled(std::string_view name);
// Whether its encoded value is text.
bool isSpeltAsText(std::string_view name);

// The encoded value, from any of its spellings. These throw Error, without a place, for anything else.
std::string respelledText(std::string_view name, std::string_view text);
Node respelled(const NamedValue& call);

}  // namespace pmc
