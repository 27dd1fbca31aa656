#pragma once

#include <optional>
#include <string>
#include <string_view>

// From the spellings of ISO 8601 to the one of Python's isoformat(). Each gives nothing for other text, or for a day or
// time that does not exist. Digits of a second past the sixth are dropped, and so is the offset of a date.
namespace pmc::iso {

std::optional<std::string> date(std::string_view text);
std::optional<std::string> time(std::string_view text);
std::optional<std::string> dateTime(std::string_view text);

}  // namespace pmc::iso
