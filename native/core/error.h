#pragma once

#include <cstddef>
#include <exception>
#include <string>
#include <string_view>
#include <utility>

#include "core/protocol.h"

namespace pmc {

// A value that cannot be read or written. Readers add a step to the path as the stack unwinds, so a path costs
// nothing until something fails.
class Error : public std::exception {
 public:
  explicit Error(std::string problem, ErrorKind kind = ErrorKind::Type) : problem_(std::move(problem)), kind_(kind) {}

  void atIndex(size_t index);
  // `.name`, or `["odd name"]`.
  void atField(std::string_view name);
  // Any other step, as it should be printed: the root's name, or `[key 2]`.
  void atStep(std::string_view step);

  // For where in the input it was: " (line 3, column 7)".
  void addToProblem(std::string_view text) { problem_ += text; }

  const std::string& problem() const { return problem_; }
  const std::string& path() const { return path_; }
  ErrorKind kind() const { return kind_; }
  // "PROBLEM at PATH", with the middle of a very long path left out.
  const char* what() const noexcept override;

 private:
  std::string problem_;
  std::string path_;
  ErrorKind kind_;
  mutable std::string message_;
};

}  // namespace pmc
