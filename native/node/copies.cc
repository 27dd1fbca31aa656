// For the runtimes in which lent arrays are copies: memory/synced_copies.h.

#include "node/exports.h"
#include "node/memory/synced_copies.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

// (buffer, start, end, item size)
Napi::Value coverWithCopy(Environment&, const Info& info) {
  auto sizeAt = [&](size_t index) { return static_cast<size_t>(info[index].As<Napi::Number>().Int64Value()); };
  SyncedCopies::of(info.Env()).cover(info[0], sizeAt(1), sizeAt(2), sizeAt(3));
  return {};
}

// (only those released)
Napi::Value syncCopies(Environment&, const Info& info) {
  SyncedCopies::of(info.Env()).sync(info[0].As<Napi::Boolean>());
  return {};
}

}  // namespace

void addCopies(Exports& exports) {
  exports.add<coverWithCopy>("coverWithCopy");
  exports.add<syncCopies>("syncCopies");
}

}  // namespace pmc::node
