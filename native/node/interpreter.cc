#include "node/interpreter.h"

#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include "core/lasting.h"
#include "core/unicode.h"
#include "node/host_module.h"
#include "node/lane.h"
#include "node/process_module.h"
#include "os/linking.h"
#include "python/arenas.h"
#include "python/module.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;

// Long enough that a loop of calls releases its own garbage first.
constexpr auto kReleaseDelay = 50ms;
constexpr auto kLeavingPatience = 100ms;
constexpr size_t kChoreThreads = 4;

struct Startup {
  std::mutex mutex;
  std::optional<std::u16string> executable;
  std::optional<Error> failure;
  bool runsScript = false;
  std::wstring programName;  // Python keeps the pointer
  std::shared_ptr<Lane> chores = std::make_shared<Lane>(kChoreThreads);
};

struct Threads {
  std::mutex mutex;
  std::vector<os::ThreadId> ids;
};

Lasting<Startup> startup;
Lasting<Threads> threads;
std::atomic<bool> releaseScheduled = false;
thread_local bool outputPending = false;
int threadsWithOutput = 0;  // guarded by the GIL, and quicker to read than a thread-local
thread_local PyThreadState* threadState = nullptr;
thread_local bool isPythonsMainThread = false;
thread_local bool runsJavaScript = false;

void noteThread() {
  std::lock_guard lock(threads->mutex);
  threads->ids.push_back(os::threadId());
}

std::wstring widen(const std::u16string& text) {
  if constexpr (sizeof(wchar_t) == 2) return {text.begin(), text.end()};
  std::string utf8;
  utf16ToWtf8(reinterpret_cast<const std::byte*>(text.data()), text.size(), utf8);
  std::wstring wide;
  for (size_t position = 0; position < utf8.size();) wide += static_cast<wchar_t>(nextCodePoint(utf8, position));
  return wide;
}

template <typename Signature>
Signature* function(const os::Library& library, const char* name) {
  return reinterpret_cast<Signature*>(requireSymbol(library, name));
}

struct PyStatus {
  int type;
  const char* function;
  const char* message;
  int exitCode;
};

void checkStatus(const PyStatus& status) {
  if (status.type == 0) return;
  throw Error(std::string("it failed to start (") + (status.message ? status.message : "it exited") +
              "). Check PYTHONHOME and the other PYTHON variables of the environment");
}

// What Py_InitializeEx(0) does, except that it would end the process on a failure.
void initializeWithoutSignals(const os::Library& library) {
  // The start of PyConfig, which has not changed since 3.8, and room for the rest.
  struct alignas(16) PyConfig {
    int initializer, isolated, useEnvironment, devMode, installSignalHandlers, rest[1019];
  } config{};
  if (void* fill = library.find("_PyConfig_InitCompatConfig")) reinterpret_cast<void (*)(PyConfig*)>(fill)(&config);
  if (std::exchange(config.installSignalHandlers, 0) != 1) return function<void(int)>(library, "Py_InitializeEx")(0);
  checkStatus(function<PyStatus(const PyConfig*)>(library, "Py_InitializeFromConfig")(&config));
}

// Chooses encodings as the `python` command does. Left out, an unset LANG would give ASCII file names and output.
void preInitialize(const os::Library& library) {
  // The start of PyPreConfig, which has not changed since 3.8, and room for the rest.
  struct PyPreConfig {
    int initializer, parseArgv, isolated, useEnvironment, configureLocale, coerceCLocale, rest[26];
  } config{};
  function<void(PyPreConfig*)>(library, "PyPreConfig_InitPythonConfig")(&config);
  config.parseArgv = 0;
  config.coerceCLocale = 0;  // it would set a variable in the host's environment
  checkStatus(function<PyStatus(const PyPreConfig*)>(library, "Py_PreInitialize")(&config));
}

// For what is dropped when no call follows.
void scheduleRelease() {
  if (releaseScheduled.exchange(true)) return;
  postChore([] {
    WithoutGil released;
    std::this_thread::sleep_for(kReleaseDelay);
    releaseScheduled = false;
  });
}

void importPackage(const std::string& folder) {
  Ref path = attribute(checked(PyImport_ImportModule("sys")).get(), "path");
  call(attribute(path.get(), "insert").get(), {newInt(0).get(), newString(folder).get()});
  PyObject* modules = PyImport_GetModuleDict();
  check(PyDict_SetItem(modules, newString("pmc._native").get(), createModule().get()));
  check(PyDict_SetItem(modules, newString("pmc._host").get(), createHostModule().get()));
  check(PyDict_SetItem(modules, newString("pmc._process").get(), createProcessModule().get()));
  os::keepingInterruptHandler([&] { Imported("pmc._bridge.runtime", "start")(); });
}

void initialize(const os::Library& library, const InterpreterSettings& settings) {
  preInitialize(library);
  py::keepArenas(library);
  startup->programName = widen(settings.executable);
  function<void(const wchar_t*)>(library, "Py_SetProgramName")(startup->programName.c_str());
  // A site hook may import signal, which takes Ctrl+C even though Python starts without handlers.
  os::keepingInterruptHandler([&] { initializeWithoutSignals(library); });
  os::watchForks();
  os::skipForkHandlersInHost();
  noteThread();
  isPythonsMainThread = true;
  threadState = PyEval_SaveThread();
  Gil gil;
  importPackage(settings.packageFolder);
  onQueuedRelease(scheduleRelease);
}

void initializeOnScriptThread(const os::Library& library, const InterpreterSettings& settings) {
  auto started = std::make_shared<std::promise<void>>();
  os::startThread([&, started] {
    try {
      initialize(library, settings);
    } catch (const Error& error) {
      return started->set_exception(std::make_exception_ptr(Error(error.what())));
    }
    started->set_value();
    Gil gil;
    try {
      Imported("pmc._bridge.script", "serve")();
    } catch (const Error&) {
      // A signal's handler raised after the script had ended. Its status has been handed over.
    }
    // Signals are still sent to this thread.
    WithoutGil released;
    for (;;) std::this_thread::sleep_for(24h);
  });
  started->get_future().get();
}

}  // namespace

void reserveMainThreadForScript() {
  std::lock_guard lock(startup->mutex);
  if (startup->executable) throw Error("expected to start Python for the script, found it already running");
  startup->runsScript = true;
}

void startInterpreter(const InterpreterSettings& settings) {
  std::lock_guard lock(startup->mutex);
  if (startup->failure) throw *startup->failure;
  if (startup->executable) return;
  os::Library library = os::Library::openGlobal(settings.library);
  loadApi(library);
  if (Py_IsInitialized()) {
    throw Error("Python is already running in this process, started by another addon or another copy of pmc-bridge");
  }
  try {
    (startup->runsScript ? initializeOnScriptThread : initialize)(library, settings);
  } catch (const Error& error) {
    throw *(startup->failure = Error(error.what()));
  }
  startup->executable = settings.executable;
}

std::optional<std::u16string> runningExecutable() {
  std::lock_guard lock(startup->mutex);
  return startup->executable;
}

Gil::Gil() : state_(threadState) {
  if (state_) {
    PyEval_RestoreThread(state_);
  } else {
    noteThread();
    PyGILState_Ensure();
  }
}

void leaveInterpreter() {
  if (!threadState || isPythonsMainThread) return;
  {
    std::lock_guard lock(threads->mutex);
    std::erase(threads->ids, os::threadId());
  }
  PyThreadState* state = std::exchange(threadState, nullptr);
  // Node waits for such a thread, at a worker's end and at the process's. Its state is better left behind.
  if (runsJavaScript && !gilComesFreeWithin(kLeavingPatience)) return;
  constexpr int kWasUnlocked = 1;
  PyEval_RestoreThread(state);
  PyGILState_Release(kWasUnlocked);
}

void noteJavaScriptThread() { runsJavaScript = true; }

bool isOnPythonsMainThread() { return isPythonsMainThread; }

std::vector<os::ThreadId> threadsInInterpreter() {
  std::lock_guard lock(threads->mutex);
  return threads->ids;
}

void postChore(std::function<void()> chore) {
  try {
    startup->chores->post(std::move(chore));
  } catch (const Error&) {
    // No thread can be started. Chores only hasten what happens anyway: a release, or the end of an aborted call.
  }
}

bool gilComesFreeWithin(std::chrono::milliseconds limit) {
  auto taken = std::make_shared<std::promise<void>>();
  std::future<void> done = taken->get_future();
  postChore([taken] { taken->set_value(); });
  return done.wait_for(limit) == std::future_status::ready;
}

void flushOutputLater() {
  if (!std::exchange(outputPending, true)) threadsWithOutput++;
}

void flushOutput() {
  if (threadsWithOutput == 0 || !std::exchange(outputPending, false)) return;
  threadsWithOutput--;
  try {
    static Imported flush("pmc._bridge.streams", "flush");
    flush();
  } catch (const Error&) {
    // A closed pipe is reported by the next print, where the program can handle it.
  }
}

}  // namespace pmc::node
