#pragma once

#include "core/container/kinds.h"
#include "include/pmc/c_api.h"

// Holders and errors as they cross the table of include/pmc/c_api.h.

struct pmc_holder {
  pmc::PMCC container;
  bool refusesWrites = false;

  bool isConst() const { return refusesWrites || container.cell()->isFrozen(); }
  // Throws Error for a const one.
  pmc::PMC writable() const;
  pmc::Item asItem() const {
    return {container, isConst() ? pmc::Item::Form::ConstContainer : pmc::Item::Form::Container};
  }
};

namespace pmc::addons {

// For the module to release.
inline pmc_holder* handOut(PMCC container, bool isConst = false) {
  return new pmc_holder{std::move(container), isConst};
}

// Throws the Error that a module's callback reported, if any.
void check(pmc_status status);

// Inside a catch block.
pmc_status currentError() noexcept;

// Entry<function>::call is `function` as the table has it: what it throws is returned.
template <auto Function>
struct Entry;

template <typename... Parameters, void (*Function)(Parameters...)>
struct Entry<Function> {
  static pmc_status call(Parameters... arguments) noexcept {
    try {
      Function(arguments...);
      return nullptr;
    } catch (...) {
      return currentError();
    }
  }
};

}  // namespace pmc::addons
