#include "core/addons/boundary.h"

pmc::PMC pmc_holder::writable() const {
  if (isConst()) throw pmc::Error("expected a container that can be changed, found a const one (a PMCC)");
  return pmc::PMC(container.cell());
}

namespace pmc::addons {
namespace {

// An exception of the module's own, which keeps its kind if it goes straight back.
class ModuleError final : public Error {
 public:
  using Error::Error;
};

pmc_status kept(uint32_t kind, std::string_view problem, std::string_view path) {
  thread_local std::string lastProblem, lastPath;
  thread_local pmc_error error;
  error = {kind, lastProblem.assign(problem).c_str(), lastPath.assign(path).c_str()};
  return &error;
}

template <typename Thrown>
[[noreturn]] void raise(const pmc_error& reported) {
  Thrown error(reported.problem, reported.kind == PMC_TYPE_ERROR ? ErrorKind::Type : ErrorKind::Range);
  if (*reported.path) error.atStep(reported.path);
  throw error;
}

}  // namespace

void check(pmc_status status) {
  if (status) status->kind < PMC_OTHER_ERROR ? raise<Error>(*status) : raise<ModuleError>(*status);
}

pmc_status currentError() noexcept {
  static constexpr pmc_error kNoMemory{PMC_OTHER_ERROR, "out of memory", ""};
  try {
    try {
      throw;
    } catch (const ModuleError& error) {
      return kept(PMC_OTHER_ERROR, error.problem(), error.path());
    } catch (const Error& error) {
      return kept(error.kind() == ErrorKind::Type ? PMC_TYPE_ERROR : PMC_RANGE_ERROR, error.problem(), error.path());
    } catch (const std::exception& error) {
      return kept(PMC_OTHER_ERROR, error.what(), "");
    }
  } catch (...) {
    return &kNoMemory;
  }
}

}  // namespace pmc::addons
