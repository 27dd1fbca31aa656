#include "node/exit.h"

#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include "core/lasting.h"
#include "node/interpreter.h"
#include "node/js_memory.h"
#include "node/mailbox.h"
#include "node/native_work.h"
#include "os/process.h"
#include "python/objects.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// docs/process.md states these.
constexpr std::chrono::milliseconds kPatience = 2s;
constexpr std::chrono::milliseconds kBlockedFinalizerPatience = 10s;
constexpr std::chrono::milliseconds kMoment = 100ms;

struct Ending {
  std::mutex mutex;
  std::optional<int> status;
  std::vector<std::shared_ptr<Mailbox>> mailboxes;
};

Lasting<Ending> ending;
std::atomic<bool> gilIsStuck = false;
std::atomic<bool> exitHandlersRan = false;
std::atomic<bool> finalized = false;
std::atomic<bool> stopping = false;
std::atomic<int> workers = 0;

void callQuietly(const char* module, const char* function, std::initializer_list<PyObject*> args = {}) {
  try {
    call(Imported(module, function).get(), args);
  } catch (const Error&) {
    // Python has printed what the handlers raised. This is output that nobody reads any more.
  }
}

// The last Python code to run, as the thread that waits for it sees it.
class Finisher {
 public:
  // Both on the thread that runs it.
  void beginFinalizing() {
    std::lock_guard lock(mutex_);
    thread_ = os::Thread::current();
    id_ = os::threadId();
  }
  void end() {
    std::lock_guard lock(mutex_);
    thread_.reset();
    done_.set_value();
  }

  bool endsUnlessStuck() {
    auto movedAt = Clock::now();
    auto computedAt = movedAt;
    std::chrono::nanoseconds used{};
    while (ended_.wait_for(kMoment) != std::future_status::ready) {
      auto time = cpuTime();
      if (!time || *time - used > kMoment) {
        used = time.value_or(0s);
        movedAt = computedAt = Clock::now();
      }
      if (isRunning(id_)) movedAt = Clock::now();
      if (Clock::now() - movedAt > kBlockedFinalizerPatience) return false;
      // A thread that waits for the GIL wakes every few milliseconds, so on a busy machine it often seems to run.
      if (Clock::now() - computedAt > kPatience && !gilComesFreeWithin(5 * kMoment) && isAsleep(used)) return false;
    }
    return true;
  }

 private:
  std::optional<std::chrono::nanoseconds> cpuTime() {
    std::lock_guard lock(mutex_);
    return thread_ ? std::optional(thread_->cpuTime()) : std::nullopt;
  }
  bool isAsleep(std::chrono::nanoseconds usedBefore) {
    auto time = cpuTime();
    return time && *time - usedBefore <= kMoment && !isRunning(id_);
  }

  std::promise<void> done_;
  std::future<void> ended_ = done_.get_future();
  std::mutex mutex_;  // held to use thread_, which must not end meanwhile
  std::optional<os::Thread> thread_;
  std::atomic<os::ThreadId> id_ = 0;
};

// For what the main thread has not done. On a new thread, because the exiting one has lost its thread-locals by now.
bool finishPython() {
  auto finisher = std::make_shared<Finisher>();
  os::startThread([finisher] {
    int state = PyGILState_Ensure();
    if (!exitHandlersRan) callQuietly("pmc._bridge.startup", "run_exit_handlers", {Py_False});
    finisher->beginFinalizing();
    releaseQueued();
    callQuietly("pmc._bridge.finalizing", "finalize");
    PyGILState_Release(state);
    finisher->end();
  });
  return finisher->endsUnlessStuck();
}

// Keeps the GIL, so that no other thread runs Python from here on. False if one goes on computing without it.
bool stopOtherThreads(std::optional<int> status) {
  auto taken = std::make_shared<std::promise<void>>();
  os::startThread([status, wait = taken->get_future().share()] {
    if (status && wait.wait_for(kPatience) != std::future_status::ready) os::exitAtOnce(*status);
  });
  PyGILState_Ensure();
  bool isQuiet = nativeWorkEndsWithin(kMoment);
  taken->set_value();
  return isQuiet;
}

void waitForEver() {
  for (;;) std::this_thread::sleep_for(24h);
}

// True if libraries can now be torn down. Under a thread that still computes, their destructors hang or crash.
bool stopPython(std::optional<int> status) try {
  stopFreeingBuffers();
  {
    std::lock_guard lock(ending->mutex);
    for (const auto& mailbox : ending->mailboxes) mailbox->close();
  }
  bool hasFinished = (finalized && status) || (gilComesFreeForExit() && finishPython());
  return hasFinished && stopOtherThreads(status);
} catch (const Error&) {
  return false;  // no thread can be started
}

void onExit(std::optional<int> status) {
  static bool hasRun = false;
  if (os::isForkedChild() || std::exchange(hasRun, true)) return;
  if (stopping.exchange(true)) waitForEver();  // for exitWithoutWorkers
  if (std::lock_guard lock(ending->mutex); !status) status = ending->status;
  if (!stopPython(status) && status) os::exitAtOnce(*status);
}

// Node cannot end a worker that is inside Python.
void exitWithoutWorkers(int status) {
  std::this_thread::sleep_for(gilIsStuck ? kMoment : kPatience / 2);
  if (workers == 0 || stopping.exchange(true)) return;
  gilIsStuck = gilIsStuck || !gilComesFreeWithin(kPatience / 2);
  stopPython(status);
  os::exitAtOnce(status);
}

}  // namespace

bool gilComesFreeForExit() {
  gilIsStuck = !gilComesFreeWithin(gilIsStuck ? kMoment / 2 : kPatience);
  return !gilIsStuck;
}

void holdGilAtExit(bool handlersHaveRun) {
  if (handlersHaveRun) exitHandlersRan = true;
  // Registered again each time, because the last one runs first, before those of the libraries loaded so far.
  os::atExit(onExit);
}

void finalizeOrExit(int status, const std::function<void()>& finalize) {
  if (gilIsStuck) return;
  auto finisher = std::make_shared<Finisher>();
  finisher->beginFinalizing();
  os::startThread([finisher, status] {
    if (!finisher->endsUnlessStuck()) os::exitAtOnce(status);
  });
  finalize();
  finalized = true;
  finisher->end();
}

void beginExit(int status, std::shared_ptr<Mailbox> mailbox) {
  if (!runningExecutable()) return;
  holdGilAtExit(false);
#ifdef _WIN32
  // Windows ends every other thread before a library's exit handler runs, which is too late for what workers left open.
  if (!finalized && gilComesFreeForExit()) {
    if (!finishPython()) os::exitAtOnce(status);
    finalized = true;
  }
#endif
  std::lock_guard lock(ending->mutex);
  ending->status = status;
  ending->mailboxes.push_back(std::move(mailbox));
  if (workers > 0) os::startThread([status] { exitWithoutWorkers(status); });
}

void countWorker(int change) { workers += change; }

}  // namespace pmc::node
