#include "node/native_work.h"

#include <algorithm>
#include <thread>

#include "node/interpreter.h"
#include "python/binding.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;

// A thread that is at work also sleeps now and then, briefly.
constexpr int kQuietSamples = 3;

struct Activity {
  bool isInCall = false;  // some other thread is inside Python code
  bool pythonRuns = false;
  bool othersRun = false;
};

bool endsWithin(std::chrono::milliseconds limit, bool (*isAtWork)(const Activity&)) {
  std::vector<os::ThreadId> pythons = threadsInInterpreter();
  Ref others = Imported("pmc._bridge.startup", "OtherThreads")();
  Ref started = attribute(others.get(), "started_by_python");
  for (size_t i = 0; i < lengthOf(started.get()); i++) {
    pythons.push_back(static_cast<os::ThreadId>(intOf(PyList_GetItem(started.get(), static_cast<Py_ssize_t>(i)))));
  }
  bool isInCall = attribute(others.get(), "any_in_call").get() == Py_True;

  auto deadline = std::chrono::steady_clock::now() + limit;
  for (int quiet = 0;; std::this_thread::sleep_for(1ms)) {
    Activity activity{.isInCall = isInCall};
    for (os::ThreadId thread : os::runningThreads()) {
      (std::ranges::count(pythons, thread) > 0 ? activity.pythonRuns : activity.othersRun) = true;
    }
    quiet = isAtWork(activity) ? 0 : quiet + 1;
    if (quiet >= (isInCall ? kQuietSamples : 1)) return true;
    if (quiet == 0 && std::chrono::steady_clock::now() > deadline) return false;
  }
}

}  // namespace

bool isRunning(os::ThreadId thread) { return std::ranges::count(os::runningThreads(), thread) > 0; }

bool nativeWorkEndsWithin(std::chrono::milliseconds limit) {
  return endsWithin(limit, [](const Activity& now) { return now.pythonRuns || (now.isInCall && now.othersRun); });
}

bool pooledWorkEndsWithin(std::chrono::milliseconds limit) {
  return endsWithin(limit, [](const Activity& now) { return now.pythonRuns && now.othersRun; });
}

}  // namespace pmc::node
