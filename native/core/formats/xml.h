#pragma once

#include <string_view>

// What the reader and the printer of the XML value format share.
namespace pmc::xml {

// In the order of Collection.
inline constexpr std::string_view kCollections[] = {"list", "tuple", "set", "frozenset", "dict"};
inline constexpr std::string_view kBase64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
inline constexpr std::string_view kSpace = " \t\r\n";

}  // namespace pmc::xml
