#include "node/native_work.h"

#include <algorithm>
#include <thread>

#include "node/interpreter.h"
#include "python/binding.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// A thread that is at work also sleeps now and then, briefly.
constexpr int kQuietSamples = 3;
// docs/process.md states these.
constexpr auto kForkPatience = 60s;
constexpr auto kLongestLoneWork = 1s;

// The other threads, as they are while this one keeps the GIL.
class OtherThreads {
 public:
  OtherThreads() {
    Ref started = attribute(facts_.get(), "started_by_python");
    for (Py_ssize_t i = 0; i < static_cast<Py_ssize_t>(lengthOf(started.get())); i++) {
      pythons_.push_back(static_cast<os::ThreadId>(intOf(PyList_GetItem(started.get(), i))));
    }
  }

  bool anyInCall() const { return attribute(facts_.get(), "any_in_call").get() == Py_True; }
  bool mayUseBlas() const { return attribute(facts_.get(), "may_use_blas").get() == Py_True; }

  struct Activity {
    bool pythonRuns = false;
    bool librariesRun = false;
  };

  // Returns once `isAtWork` has been false for some samples, or gives false at the limit.
  bool comeToRestWithin(std::chrono::milliseconds limit, const std::function<bool(Activity)>& isAtWork) const {
    int needed = anyInCall() ? kQuietSamples : 1;
    auto deadline = Clock::now() + limit;
    for (int quiet = 0;; std::this_thread::sleep_for(1ms)) {
      Activity activity;
      for (os::ThreadId thread : os::runningThreads()) {
        (std::ranges::count(pythons_, thread) > 0 ? activity.pythonRuns : activity.librariesRun) = true;
      }
      quiet = isAtWork(activity) ? 0 : quiet + 1;
      if (quiet >= needed) return true;
      if (quiet == 0 && Clock::now() > deadline) return false;
    }
  }

 private:
  Ref facts_ = Imported("pmc._bridge.startup", "OtherThreads")();
  std::vector<os::ThreadId> pythons_ = threadsInInterpreter();
};

}  // namespace

bool isRunning(os::ThreadId thread) { return std::ranges::count(os::runningThreads(), thread) > 0; }

bool nativeWorkEndsWithin(std::chrono::milliseconds limit) {
  OtherThreads others;
  bool anyInCall = others.anyInCall();
  return others.comeToRestWithin(limit, [&](auto now) { return now.pythonRuns || (anyInCall && now.librariesRun); });
}

void awaitBlas() {
  OtherThreads others;
  if (!others.mayUseBlas() || !others.anyInCall()) return;
  // A thread that works alone may be about to wake its helpers. After a while, it is taken to have none.
  others.comeToRestWithin(kForkPatience, [helpedAt = Clock::now()](auto now) mutable {
    if (now.librariesRun) helpedAt = Clock::now();
    return now.pythonRuns && Clock::now() - helpedAt < kLongestLoneWork;
  });
}

}  // namespace pmc::node
