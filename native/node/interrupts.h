#pragma once

#include <atomic>
#include <cstdint>

// Ctrl+C in a program that handles SIGINT. Its handler cannot run during a synchronous call, so a long one is
// interrupted.
namespace pmc::node {

// On Node's main thread, when it gets its first SIGINT listener and when it loses its last.
void setInterruptsHandled(bool isHandled);

// Whether Ctrl+C was meant for the call that is running now, and not for one that has ended since.
bool isCallInterrupted();

// With the GIL, around a synchronous call.
class Interruptible {
 public:
  // Sets `wasInterrupted` at the end if so. Node has then not had the signal.
  explicit Interruptible(bool& wasInterrupted) {
    if (isArmed_.load(std::memory_order_relaxed) && begin()) wasInterrupted_ = &wasInterrupted;
  }
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible() {
    if (wasInterrupted_) *wasInterrupted_ = end();
  }

 private:
  friend void setInterruptsHandled(bool);
  static bool begin();
  static bool end();

  static inline std::atomic<bool> isArmed_ = false;
  bool* wasInterrupted_ = nullptr;
};

// Without the GIL: runs the SIGINT listeners. In process_calls.cc.
void runInterruptListeners();

}  // namespace pmc::node
