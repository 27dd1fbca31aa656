#pragma once

// Signals, which Node and Python both want. posix_signals.cc and windows_signals.cc implement it.
namespace pmc::os {

// Makes the handler that a signal has now run on the calling thread, whose blocking call it then breaks.
void handleOnThisThread(int signal);

// Puts a step before the handler that Node has just set for Ctrl+C. If `wants`, which must be safe in a signal handler,
// then `takes` is asked on a thread where it may wait. Node gets the signal unless both say yes.
void interceptInterrupts(bool (*wants)(), bool (*takes)());
// Runs `action` as a signal handler on the thread that called interceptInterrupts, which ends a sleep or a read there.
void runAsInterrupt(void (*action)());

// Whatever handles Ctrl+C now.
void saveInterruptHandler();
void restoreInterruptHandler();

// In a fork's child: Node's handlers go, since they would wake an event loop that is not there.
void dropHostHandlers();

}  // namespace pmc::os
