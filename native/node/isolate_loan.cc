#include "node/isolate_loan.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "os/process.h"
#include "os/program.h"

namespace pmc::node {
namespace {

// A little under what Node gives its main thread.
constexpr uintptr_t kJavaScriptStack = 900 << 10;

// Looked up at run time, so that the addon links to Node-API alone.
struct {
  void* (*currentIsolate)();
  void (*enter)(void* isolate);
  void (*exit)(void* isolate);
  void (*setStackLimit)(void* isolate, uintptr_t limit);
  void (*forgetThread)(void* isolate);
  bool (*isLocked)(void* isolate);
  void (*beginUnlocker)(void* unlocker, void* isolate);
  void (*endUnlocker)(void* unlocker);
} v8;

template <typename Function>
bool lookUp(Function& function, const char* itaniumName, const char* microsoftName) {
  void* found = os::findInProgram(itaniumName);
  function = reinterpret_cast<Function>(found ? found : os::findInProgram(microsoftName));
  return function != nullptr;
}

bool findV8() {
  static const bool found =
      lookUp(v8.currentIsolate, "_ZN2v87Isolate13TryGetCurrentEv", "?TryGetCurrent@Isolate@v8@@SAPEAV12@XZ") &&
      lookUp(v8.enter, "_ZN2v87Isolate5EnterEv", "?Enter@Isolate@v8@@QEAAXXZ") &&
      lookUp(v8.exit, "_ZN2v87Isolate4ExitEv", "?Exit@Isolate@v8@@QEAAXXZ") &&
      lookUp(v8.setStackLimit, "_ZN2v87Isolate13SetStackLimitEm", "?SetStackLimit@Isolate@v8@@QEAAX_K@Z") &&
      lookUp(v8.forgetThread, "_ZN2v87Isolate29DiscardThreadSpecificMetadataEv",
             "?DiscardThreadSpecificMetadata@Isolate@v8@@QEAAXXZ") &&
      lookUp(v8.isLocked, "_ZN2v86Locker8IsLockedEPNS_7IsolateE", "?IsLocked@Locker@v8@@SA_NPEAVIsolate@2@@Z") &&
      lookUp(v8.beginUnlocker, "_ZN2v88Unlocker10InitializeEPNS_7IsolateE",
             "?Initialize@Unlocker@v8@@AEAAXPEAVIsolate@2@@Z") &&
      lookUp(v8.endUnlocker, "_ZN2v88UnlockerD1Ev", "??1Unlocker@v8@@QEAA@XZ");
  return found;
}

uintptr_t stackPosition() {
#ifdef __GNUC__
  // AddressSanitizer keeps local variables elsewhere.
  return reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
#else
  volatile char here = 0;
  return reinterpret_cast<uintptr_t>(&here);
#endif
}

// Unlocking and locking again makes this thread the lock's holder, and leaves the rest of V8's state in place. A
// v8::Locker would archive the owner's state instead, and then the collector of Node 24 visits the current
// AsyncLocalStorage frame twice and corrupts the heap.
void takeLock(void* isolate) {
  std::array<void*, 4> unlocker{};  // V8's is one pointer
  v8.beginUnlocker(unlocker.data(), isolate);
  v8.endUnlocker(unlocker.data());
}

// V8 has no getter for the limit, but keeps it near the start of the isolate, where the change shows.
uintptr_t exchangeStackLimit(void* isolate, uintptr_t limit, uintptr_t ifUnseen) {
  std::array<uintptr_t, 16> before, after;
  std::memcpy(before.data(), isolate, sizeof before);
  v8.setStackLimit(isolate, limit);
  std::memcpy(after.data(), isolate, sizeof after);
  auto index = static_cast<size_t>(std::ranges::find(after, limit) - after.begin());
  return index < before.size() ? before[index] : ifUnseen;
}

}  // namespace

IsolateLoan::IsolateLoan() {
  void* isolate = findV8() ? v8.currentIsolate() : nullptr;
  if (!isolate || !v8.isLocked(isolate)) return;
  isolate_ = isolate;
  uintptr_t guess = stackPosition() - kJavaScriptStack;
  stackLimit_ = exchangeStackLimit(isolate_, guess, guess);
  v8.setStackLimit(isolate_, stackLimit_);
}

bool IsolateLoan::hasStack(size_t bytes) const {
  // Past the limit this wraps round, and V8 itself refuses the call.
  return stackPosition() - stackLimit_ >= bytes;
}

IsolateLoan::ExtraStack::ExtraStack(IsolateLoan& loan) : loan_(loan), usualLimit_(loan.stackLimit_) {
  constexpr uintptr_t kExtra = 768 << 10;
  constexpr uintptr_t kLeftForPython = 4 << 20;
  thread_local const uintptr_t end = os::stackEnd();
  if (!loan.isPossible() || usualLimit_ < end || usualLimit_ - end < kExtra + kLeftForPython) return;
  v8.setStackLimit(loan.isolate_, loan.stackLimit_ -= kExtra);
}

IsolateLoan::ExtraStack::~ExtraStack() {
  if (loan_.stackLimit_ != usualLimit_) v8.setStackLimit(loan_.isolate_, loan_.stackLimit_ = usualLimit_);
}

void IsolateLoan::run(const std::function<void()>& body) {
  takeLock(isolate_);
  v8.enter(isolate_);
  uintptr_t known = std::exchange(stackLimit_, stackPosition() - kJavaScriptStack);
  ownersStackLimit_ = exchangeStackLimit(isolate_, stackLimit_, known);
  body();
  v8.exit(isolate_);
  v8.forgetThread(isolate_);
}

void IsolateLoan::takeBack() {
  takeLock(isolate_);
  // Only the outermost entry tells V8 which thread it is on.
  int entries = 0;
  for (; v8.currentIsolate() == isolate_; entries++) v8.exit(isolate_);
  while (entries-- > 0) v8.enter(isolate_);
  v8.setStackLimit(isolate_, stackLimit_ = ownersStackLimit_);
}

}  // namespace pmc::node
