#include "node/interrupts.h"

#include <csignal>
#include <thread>

#include "node/interpreter.h"
#include "os/signals.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;

// A call that ends within this time is left alone, as in a server that shuts down gracefully. docs/process.md states
// it.
constexpr auto kGrace = 200ms;
constexpr uint64_t kInterrupted = 1;

// The main thread's outermost call: an even number, with kInterrupted added. Zero between calls.
std::atomic<uint64_t> runningCall = 0;
uint64_t lastCall = 0;
std::atomic<std::thread::id> mainThread;
std::atomic<unsigned long> mainThreadInPython = 0;
std::atomic<bool> runsSignalHandlers = false;

bool isInCall() { return runningCall != 0; }

bool interruptIfLong() {
  uint64_t call = runningCall & ~kInterrupted;
  auto until = std::chrono::steady_clock::now() + kGrace;
  while (call != 0 && runningCall == call && std::chrono::steady_clock::now() < until) std::this_thread::sleep_for(2ms);
  uint64_t found = call;
  if (call == 0) return false;
  if (!runningCall.compare_exchange_strong(found, call | kInterrupted) && found != (call | kInterrupted)) return false;
  if (runsSignalHandlers) {
    os::runAsInterrupt([] { PyErr_SetInterruptEx(SIGINT); });
  } else {
    postChore([] {
      if (isCallInterrupted()) PyThreadState_SetAsyncExc(mainThreadInPython, PyExc_KeyboardInterrupt);
    });
  }
  return true;
}

}  // namespace

void setInterruptsHandled(bool isHandled) {
  mainThread = std::this_thread::get_id();
  mainThreadInPython = PyThread_get_thread_ident();
  runsSignalHandlers = isOnPythonsMainThread();
  Interruptible::isArmed_ = isHandled;
  if (isHandled) os::interceptInterrupts(isInCall, interruptIfLong);
}

bool isCallInterrupted() { return runningCall & kInterrupted; }

bool Interruptible::begin() {
  if (std::this_thread::get_id() != mainThread || isInCall()) return false;
  runningCall.store(lastCall += 2, std::memory_order_release);
  return true;
}

bool Interruptible::end() {
  if (!(runningCall.exchange(0) & kInterrupted)) return false;
  if (!runsSignalHandlers) PyThreadState_SetAsyncExc(mainThreadInPython, nullptr);
  return true;
}

}  // namespace pmc::node
