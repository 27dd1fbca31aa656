#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>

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

// Runs a short task with the GIL on a background thread.
void postChore(std::function<void()> chore);

// False when a long C call keeps the GIL, so that exit need not wait for it.
bool gilComesFreeWithin(std::chrono::milliseconds limit);

// Stops other Python threads when the process exits, before the libraries that they use are torn down. Python's
// exit handlers run then, unless the main thread has said that it ran them.
void holdGilAtExit(bool handlersHaveRun);

// With the GIL: writes out any unfinished line of sys.stdout and sys.stderr, before JavaScript prints.
void flushOutput();
void flushOutputLater();

}  // namespace pmc::node
