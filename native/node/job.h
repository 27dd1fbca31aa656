#pragma once

#include <atomic>
#include <memory>

#include "node/invocation.h"

namespace pmc::node {

// With the GIL: the thread gets pmc.Aborted between two of its bytecodes.
void raiseAbortedIn(unsigned long thread);

// An asynchronous call, from the queue to the reply.
class Job : public std::enable_shared_from_this<Job> {
 public:
  // Takes the request out of `request`.
  Job(uint32_t id, Message& request, std::shared_ptr<Foreign> target, std::shared_ptr<Mailbox> caller);

  // With the GIL.
  void run();
  // With the GIL: the coroutine that the call returned has ended. `exception` is None unless it raised.
  void complete(py::PyObject* result, py::PyObject* exception);

  // From any thread, without waiting. No reply will be read.
  void abort();
  static bool currentIsAborted();

 private:
  void startCoroutine(py::PyObject* coroutine);
  void interrupt();
  void post();

  uint32_t id_;
  Message message_;
  std::shared_ptr<Foreign> target_;
  std::shared_ptr<Mailbox> caller_;
  Invocation invocation_;
  std::atomic<bool> aborted_ = false;
  std::atomic<bool> started_ = false;
  // Guarded by the GIL.
  unsigned long runningOn_ = 0;
  bool completed_ = false;
  py::Held cancel_;
};

}  // namespace pmc::node
