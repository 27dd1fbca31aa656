#include "python/arrow/loans.h"

#include <map>

#include "core/lasting.h"

namespace pmc::py::arrow {
namespace {

constexpr size_t kFewLoans = 64;

// By the address at which each block starts.
Lasting<std::map<uintptr_t, std::weak_ptr<Block>>> loans;
size_t nextSweep = kFewLoans;

}  // namespace

void noteLoan(const std::shared_ptr<Block>& block) {
  (*loans)[reinterpret_cast<uintptr_t>(block->data())] = block;
  if (loans->size() < nextSweep) return;
  std::erase_if(*loans, [](const auto& loan) { return loan.second.expired(); });
  nextSweep = 2 * loans->size() + kFewLoans;
}

std::shared_ptr<Block> lenderOf(const std::byte* data, size_t size) {
  auto address = reinterpret_cast<uintptr_t>(data);
  for (auto next = loans->upper_bound(address); next != loans->begin();) {
    auto loan = std::prev(next);
    if (std::shared_ptr<Block> block = loan->second.lock()) {
      return address + size <= loan->first + block->size() ? block : nullptr;
    }
    loans->erase(loan);
  }
  return nullptr;
}

}  // namespace pmc::py::arrow
