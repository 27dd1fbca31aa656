#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace pmc::node {

// Lets another thread run a JavaScript thread's code while that thread is inside a native call, as if the call itself
// had called back. Node-API has no such thing, so this asks V8. docs/architecture.md gives the reasons.
class IsolateLoan {
 public:
  // On the thread that owns the isolate.
  IsolateLoan();
  // False in a host that does not export V8, or does not lock its isolate as Node does.
  bool isPossible() const { return isolate_ != nullptr; }
  // On whichever thread runs the JavaScript: whether so many bytes of its stack are left.
  bool hasStack(size_t bytes) const;

  // Likewise: while this lives V8 may use more of the thread's stack, if that has room.
  class ExtraStack {
   public:
    explicit ExtraStack(IsolateLoan& loan);
    ExtraStack(const ExtraStack&) = delete;
    ExtraStack& operator=(const ExtraStack&) = delete;
    ~ExtraStack();

   private:
    IsolateLoan& loan_;
    uintptr_t usualLimit_;
  };

  // On a thread of os::startThread, while the owner uses neither V8 nor Node-API.
  void run(const std::function<void()>& body);
  // On the owner, once `run` has returned.
  void takeBack();

 private:
  void* isolate_ = nullptr;
  uintptr_t stackLimit_ = 0;
  uintptr_t ownersStackLimit_ = 0;
};

}  // namespace pmc::node
