#pragma once

// A module's connection to the table, and errors on their way across it. Include pmc.h, node.h or python.h instead.

#if (defined(_MSVC_LANG) ? _MSVC_LANG : __cplusplus) < 201703L
#error "pmc-bridge's C++ headers need C++17 or later"
#endif
#if !defined(__cpp_exceptions) && !defined(_CPPUNWIND)
#error "pmc-bridge's C++ headers need exceptions, which node-gyp turns off: see docs/cpp.md, or use pmc/c_api.h"
#endif

#include <atomic>
#include <stdexcept>
#include <string>
#include <utility>

#include "c_api.h"

// Linux would merge the variables of all modules, and so take two types of one C++ name for the same.
#if defined(__GNUC__) && !defined(_WIN32)
#define PMC_PER_MODULE __attribute__((visibility("hidden")))
#else
#define PMC_PER_MODULE
#endif

namespace pmc {
inline namespace v1 {

class Error : public std::runtime_error {
 public:
  // TypeError, RangeError and Error in JavaScript. TypeError, ValueError and RuntimeError in Python.
  enum Kind : uint32_t { Type = PMC_TYPE_ERROR, Range = PMC_RANGE_ERROR, Other = PMC_OTHER_ERROR };

  explicit Error(const std::string& problem, Kind kind = Type, const std::string& path = "")
      : std::runtime_error(path.empty() ? problem : problem + " at " + path),
        problem_(problem),
        path_(path),
        kind_(kind) {}

  const std::string& problem() const { return problem_; }
  // Where in the value, such as "[2].x".
  const std::string& path() const { return path_; }
  Kind kind() const { return kind_; }

 private:
  std::string problem_, path_;
  Kind kind_;
};

namespace detail {

PMC_PER_MODULE inline std::atomic<const pmc_api*> connected{nullptr};

inline const pmc_api& api() {
  if (const pmc_api* table = connected.load(std::memory_order_acquire)) return *table;
  throw Error("expected a call of pmc::connectNode or pmc::connectPython before any use of a container", Error::Other);
}

inline void connect(const pmc_api& table) {
  if (table.version < PMC_API_VERSION || table.oldest_version > PMC_API_VERSION) {
    throw Error("expected version " + std::to_string(PMC_API_VERSION) + " of pmc-bridge's C API, found versions " +
                    std::to_string(table.oldest_version) + " to " + std::to_string(table.version) +
                    ". Build this module with the headers of the installed pmc-bridge",
                Error::Other);
  }
  const pmc_api* earlier = nullptr;
  if (!connected.compare_exchange_strong(earlier, &table) && earlier != &table)
    throw Error("expected the pmc-bridge that this module is connected to, found a second copy", Error::Other);
}

inline void check(pmc_status error) {
  if (!error) return;
  throw Error(error->problem, error->kind < Error::Other ? Error::Kind(error->kind) : Error::Other, error->path);
}

// Inside a catch block.
PMC_PER_MODULE inline pmc_status currentError() noexcept {
  static constexpr pmc_error noMemory{PMC_OTHER_ERROR, "out of memory", ""};
  thread_local std::string problem, path;
  thread_local pmc_error error;
  auto keep = [](uint32_t kind, const char* what, const char* where) {
    error = {kind, problem.assign(what).c_str(), path.assign(where).c_str()};
    return &error;
  };
  try {
    try {
      throw;
    } catch (const Error& thrown) {
      return keep(thrown.kind(), thrown.problem().c_str(), thrown.path().c_str());
    } catch (const std::exception& thrown) {
      return keep(PMC_OTHER_ERROR, thrown.what(), "");
    } catch (...) {
      return keep(PMC_OTHER_ERROR, "a C++ exception that is no std::exception", "");
    }
  } catch (...) {
    return &noMemory;
  }
}

// The body of a callback.
template <typename Body>
pmc_status attempt(Body&& body) noexcept {
  try {
    body();
    return nullptr;
  } catch (...) {
    return currentError();
  }
}

// Adds a step to the path of an error that `body` throws.
template <typename Step, typename Body>
void within(Step&& step, Body&& body) {
  try {
    body();
  } catch (const Error& error) {
    throw Error(error.problem(), error.kind(), step() + error.path());
  }
}

}  // namespace detail
}  // namespace v1
}  // namespace pmc
