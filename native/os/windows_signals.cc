#ifdef _WIN32

#include <signal.h>
#include <windows.h>

#include <utility>

#include "os/os.h"
#include "os/signals.h"
#include "os/windows_runtime.h"

namespace pmc::os {
namespace {

bool (*takesInterrupt)() = nullptr;
void (*savedInterruptHandler)(int) = SIG_DFL;

BOOL WINAPI intercept(DWORD event) { return event == CTRL_C_EVENT && takesInterrupt(); }

}  // namespace

// Handlers run on a thread of their own, from which Python wakes its main thread.
void handleOnThisThread(int) {}

// The handler added last is asked first.
void interceptInterrupts(bool (*)(), bool (*takes)()) {
  if (!std::exchange(takesInterrupt, takes)) SetConsoleCtrlHandler(intercept, TRUE);
}

void runAsInterrupt(void (*action)()) {
  action();
  // No signal breaks a wait here. Python's sleep watches an event, which only Python's own handler would set.
  if (void* event = Library::hostPython().find("_PyOS_SigintEvent")) SetEvent(reinterpret_cast<HANDLE (*)()>(event)());
}

void saveInterruptHandler() {
  savedInterruptHandler = setPythonsSignalHandler(SIGINT, SIG_IGN);
  restoreInterruptHandler();
}

void restoreInterruptHandler() { setPythonsSignalHandler(SIGINT, savedInterruptHandler); }

void dropHostHandlers() {}

}  // namespace pmc::os

#endif
