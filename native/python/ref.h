#pragma once

#include <atomic>
#include <utility>

#include "python/cpython.h"

namespace pmc::py {

// An owning reference, to be used and destroyed with the GIL. A bare PyObject* is always borrowed.
class Ref {
 public:
  Ref() = default;
  static Ref steal(PyObject* object) { return Ref(object); }
  static Ref borrow(PyObject* object) {
    if (object) ++object->ob_refcnt;
    return Ref(object);
  }

  Ref(const Ref& other) : Ref(borrow(other.object_)) {}
  Ref(Ref&& other) noexcept : object_(other.release()) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Ref() {
    if (object_ && --object_->ob_refcnt == 0) _Py_Dealloc(object_);
  }

  PyObject* get() const { return object_; }
  // For a function that steals its argument, or a result handed to Python.
  PyObject* release() { return std::exchange(object_, nullptr); }
  explicit operator bool() const { return object_ != nullptr; }

 private:
  explicit Ref(PyObject* object) : object_(object) {}
  PyObject* object_ = nullptr;
};

// An owning reference that any thread may drop, with or without the GIL. Dropping only queues the release, so it
// never waits and never runs Python code.
class Held {
 public:
  Held() = default;
  explicit Held(Ref object) : object_(object.release()) {}
  Held(Held&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Held& operator=(Held other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Held();

  PyObject* get() const { return object_; }
  // With the GIL: takes the reference back, so that it is released without delay.
  Ref take() { return Ref::steal(std::exchange(object_, nullptr)); }

 private:
  PyObject* object_ = nullptr;
};

namespace detail {
inline std::atomic<bool> queued = false;
void emptyQueue();
}  // namespace detail

inline bool hasQueuedReleases() { return detail::queued.load(std::memory_order_relaxed); }

// With the GIL, where Python code may run: releases what was queued.
inline void releaseQueued() {
  if (hasQueuedReleases()) detail::emptyQueue();
}

// `notify` is called, on any thread, when a release joins an empty queue. It must not wait for the GIL.
void onQueuedRelease(void (*notify)());

}  // namespace pmc::py
