#include "node/job.h"

#include <algorithm>
#include <optional>
#include <thread>

#include "core/lasting.h"
#include "node/interpreter.h"
#include "node/interruption.h"
#include "node/lane.h"
#include "python/binding.h"
#include "python/rules.h"

namespace pmc::node {
namespace {

using namespace py;
using namespace std::chrono_literals;

Imported startOnLoop("pmc._bridge.loop", "start");

// An interruption waits for its moment, which may be long in coming, and so is no chore.
constexpr size_t kInterruptingThreads = 1024;
struct Interrupter {
  std::shared_ptr<Lane> lane = std::make_shared<Lane>(kInterruptingThreads);
};
Lasting<Interrupter> interrupter;

thread_local Job* current = nullptr;

Message taken(Message& source) {
  Message message = Message::empty();
  message.takeFrom(source);
  return message;
}

bool isCoroutine(PyObject* object) {
  return object != Py_None && object->ob_type != PyLong_Type &&
         ruleFor(object->ob_type, false).traits & Trait::Coroutine;
}

class InContext {
 public:
  explicit InContext(Ref context) : context_(std::move(context)) { check(PyContext_Enter(context_.get())); }
  InContext(const InContext&) = delete;
  InContext& operator=(const InContext&) = delete;
  ~InContext() {
    if (PyContext_Exit(context_.get()) < 0) PyErr_Clear();
  }

 private:
  Ref context_;
};

}  // namespace

Job::Job(uint32_t id, Message& request, std::shared_ptr<Foreign> target, std::shared_ptr<Mailbox> caller)
    : id_(id),
      message_(taken(request)),
      target_(std::move(target)),
      caller_(std::move(caller)),
      invocation_(message_, *caller_) {}

void Job::giveOwnVariables(std::shared_ptr<Held> inherited) {
  hasOwnVariables_ = true;
  inherited_ = std::move(inherited);
}

void Job::stopWaitingIfAborted() {
  if (!current || !current->aborted_) return;
  // Meanwhile, no other thread interrupts this one.
  Interrupted before = std::exchange(current->interrupted_, Interrupted::Perhaps);
  try {
    interruptSelf();
  } catch (const Error&) {
    current->interrupted_ = Interrupted::Yes;
    throw;
  }
  current->interrupted_ = before;
}

uint32_t Job::currentIdFor(const Mailbox& caller) {
  return current && current->caller_.get() == &caller ? current->id_ : 0;
}

void Job::run() {
  started_ = true;
  if (aborted_) return;
  std::optional<InContext> context;
  try {
    Lane::throwIfStuck();
    auto inherited = std::move(inherited_);
    if (hasOwnVariables_) context.emplace(checked(inherited ? PyContext_Copy(inherited->get()) : PyContext_New()));
  } catch (const std::exception&) {
    invocation_.replyWithCurrentException();
    return post();
  }
  evaluate();
}

void Job::evaluate() {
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
  // Again, for the coroutine. Here it would hold up the queue.
  if (aborted_) abort();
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
  try {
    if (started_) interrupter->lane->post([self = shared_from_this()] { self->interrupt(); });
  } catch (const Error&) {
    // No thread can be started, and the call runs on to its end.
  }
}

void Job::interrupt() {
  try {
    auto isStillWanted = [&] { return runningOn_ != 0 && interrupted_ == Interrupted::No; };
    Ref lastFrame;
    for (auto pause = 1ms; runningOn_ != 0 && interrupted_ != Interrupted::Yes; pause = std::min(pause + 1ms, 50ms)) {
      if (tryToInterrupt(runningOn_, isStillWanted)) break;
      // Only a thread that stays in one place is looked at less and less often.
      if (Ref frame = innermostFrame(runningOn_); std::exchange(lastFrame, frame).get() != frame.get()) pause = 1ms;
      WithoutGil released;
      std::this_thread::sleep_for(pause);
    }
    if (Ref cancel = cancel_.take()) call(cancel.get());
  } catch (const Error&) {
    // The caller has had its rejection, and the call runs on to its end.
  }
}

}  // namespace pmc::node
