#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "os/process.h"
#include "python/ref.h"

// The one embedded CPython of the process. It is never finalized, because extension modules do not survive that.
namespace pmc::node {

struct InterpreterSettings {
  std::string library;
  std::u16string executable;
  std::string packageFolder;  // holds the pmc package
};

// Does nothing if Python is running. Throws Error, and the same again on a later try if Python was left half started.
void startInterpreter(const InterpreterSettings& settings);
std::optional<std::u16string> runningExecutable();

// Before the start: Python's main thread will be a new one, which runs pmc._bridge.script.
void reserveMainThreadForScript();

// Holds the GIL. Each thread keeps one Python thread state, for thread-locals and objects tied to their thread.
class Gil {
 public:
  Gil();
  Gil(const Gil&) = delete;
  Gil& operator=(const Gil&) = delete;
  ~Gil() { state_ = py::PyEval_SaveThread(); }

 private:
  py::PyThreadState*& state_;
};

// Without the GIL: drops the thread state of a thread that is about to end.
void leaveInterpreter();
// On a thread of Node's own, whose end must not wait for the GIL.
void noteJavaScriptThread();

// The one on which Python runs signal handlers.
bool isOnPythonsMainThread();

// Node's and the bridge's threads that have used Python, and not those that Python started.
std::vector<os::ThreadId> threadsInInterpreter();

// Runs a short task with the GIL on a background thread.
void postChore(std::function<void()> chore);

// False when a long C call keeps the GIL, so that exit need not wait for it.
bool gilComesFreeWithin(std::chrono::milliseconds limit);

// Has Python finish its work when the process exits, and stops its other threads before the libraries that they use are
// torn down. Python's exit handlers run then, unless the main thread has said that it ran them. In exit.cc.
void holdGilAtExit(bool handlersHaveRun);

// With the GIL: writes out any unfinished line of sys.stdout and sys.stderr, before JavaScript prints.
void flushOutput();
void flushOutputLater();

}  // namespace pmc::node
