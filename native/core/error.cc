#include "core/error.h"

#include <algorithm>

namespace pmc {
namespace {

constexpr size_t kPathEnds = 120;

bool isIdentifier(std::string_view name) {
  auto isDigit = [](char c) { return c >= '0' && c <= '9'; };
  auto isWordCharacter = [&](char c) { return c == '_' || isDigit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); };
  return !name.empty() && !isDigit(name[0]) && std::all_of(name.begin(), name.end(), isWordCharacter);
}

std::string shortened(const std::string& path) {
  if (path.size() <= 3 * kPathEnds) return path;
  // Cutting before a step never splits a character.
  size_t head = path.find_last_of(".[", kPathEnds);
  size_t tail = path.find_first_of(".[", path.size() - kPathEnds);
  if (head == std::string::npos || tail == std::string::npos) return path;
  return path.substr(0, head) + " ... " + path.substr(tail);
}

}  // namespace

void Error::atIndex(size_t index) { atStep("[" + std::to_string(index) + "]"); }

void Error::atField(std::string_view name) {
  if (isIdentifier(name)) return atStep("." + std::string(name));
  std::string step = "[\"";
  for (char c : name) {
    if (c == '"' || c == '\\') step += '\\';
    if (c == '\0') {
      step += "\\u0000";
    } else {
      step += c;
    }
  }
  atStep(step + "\"]");
}

void Error::atStep(std::string_view step) { path_.insert(0, step); }

const char* Error::what() const noexcept {
  message_ = path_.empty() ? problem_ : problem_ + " at " + shortened(path_);
  return message_.c_str();
}

}  // namespace pmc
