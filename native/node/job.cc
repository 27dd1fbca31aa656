#include "node/job.h"

#include "node/interpreter.h"
#include "python/binding.h"
#include "python/rules.h"

namespace pmc::node {
namespace {

using namespace py;

Imported startOnLoop("pmc._bridge.loop", "start");
Imported abortedClass("pmc._bridge.errors", "Aborted");

thread_local const Job* current = nullptr;

Message taken(Message& source) {
  Message message = Message::empty();
  message.takeFrom(source);
  return message;
}

bool isCoroutine(PyObject* object) {
  return object != Py_None && object->ob_type != PyLong_Type &&
         ruleFor(object->ob_type, false).traits & Trait::Coroutine;
}

}  // namespace

void raiseAbortedIn(unsigned long thread) { PyThreadState_SetAsyncExc(thread, abortedClass.get()); }

Job::Job(uint32_t id, Message& request, std::shared_ptr<Foreign> target, std::shared_ptr<Mailbox> caller)
    : id_(id),
      message_(taken(request)),
      target_(std::move(target)),
      caller_(std::move(caller)),
      invocation_(message_, *caller_) {}

bool Job::currentIsAborted() { return current && current->aborted_; }

void Job::run() {
  started_ = true;
  if (aborted_) return;
  current = this;
  runningOn_ = PyThread_get_thread_ident();
  Ref result = invocation_.evaluate(target_);
  // An interruption that came too late must not hit the next call on this thread.
  if (aborted_) PyThreadState_SetAsyncExc(runningOn_, nullptr);
  runningOn_ = 0;
  current = nullptr;
  target_ = nullptr;
  try {
    if (result && invocation_.converts() && isCoroutine(result.get())) return startCoroutine(result.get());
    if (result && !aborted_) invocation_.replyWith(result.get());
  } catch (const std::exception&) {
    invocation_.replyWithCurrentException();
  }
  result = {};
  post();
}

void Job::startCoroutine(PyObject* coroutine) {
  Ref cancel = startOnLoop(coroutine, Boxed<std::shared_ptr<Job>>::make(shared_from_this()).get());
  if (completed_) return;
  cancel_ = Held(std::move(cancel));
  if (aborted_) interrupt();
}

void Job::complete(PyObject* result, PyObject* exception) {
  if (std::exchange(completed_, true)) return;
  cancel_.take();
  if (aborted_) return;
  if (exception == Py_None) {
    invocation_.replyWith(result);
    message_.header().flags |= ReplyFlag::Awaited;
  } else {
    invocation_.replyWithException(exception);
  }
  post();
}

void Job::post() {
  flushOutput();
  message_.header().id = id_;
  caller_->postReply(std::move(message_));
}

void Job::abort() {
  aborted_ = true;
  if (started_) postChore([self = shared_from_this()] { self->interrupt(); });
}

void Job::interrupt() {
  try {
    // Importing the class can let go of the GIL, and the call may end meanwhile.
    abortedClass.get();
    if (runningOn_) raiseAbortedIn(runningOn_);
    if (Ref cancel = cancel_.take()) call(cancel.get());
  } catch (const Error&) {
    // The caller has had its rejection, and the call runs on to its end.
  }
}

}  // namespace pmc::node
