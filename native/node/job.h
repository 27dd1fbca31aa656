#pragma once

#include <atomic>
#include <memory>

#include "node/invocation.h"

namespace pmc::node {

// An asynchronous call, from the queue to the reply.
class Job : public std::enable_shared_from_this<Job> {
 public:
  // Takes the request out of `request`.
  Job(uint32_t id, Message& request, std::shared_ptr<Foreign> target, std::shared_ptr<Mailbox> caller);

  // The call gets context variables of its own: a copy of `inherited`, or none set if that is null. Without this, it
  // uses its thread's.
  void giveOwnVariables(std::shared_ptr<py::Held> inherited);

  // With the GIL.
  void run();
  // With the GIL: the coroutine that the call returned has ended. `exception` is None unless it raised.
  void complete(py::PyObject* result, py::PyObject* exception);

  // From any thread, without waiting. No reply will be read.
  void abort();
  // With the GIL, for the call that this thread is running, if any: throws pmc.Aborted once it is aborted.
  static void stopWaitingIfAborted();
  // Zero unless `caller` made that call.
  static uint32_t currentIdFor(const Mailbox& caller);

 private:
  void evaluate();
  void startCoroutine(py::PyObject* coroutine);
  void interrupt();
  void post();

  uint32_t id_;
  Message message_;
  std::shared_ptr<Foreign> target_;
  std::shared_ptr<Mailbox> caller_;
  Invocation invocation_;
  bool hasOwnVariables_ = false;
  std::shared_ptr<py::Held> inherited_;
  std::atomic<bool> aborted_ = false;
  std::atomic<bool> started_ = false;
  // Guarded by the GIL.
  unsigned long runningOn_ = 0;
  enum class Interrupted { No, Perhaps, Yes } interrupted_ = Interrupted::No;
  bool completed_ = false;
  py::Held cancel_;
};

}  // namespace pmc::node
