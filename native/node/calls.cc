// Starting Python and calling it.

#include "node/asking.h"
#include "node/exports.h"
#include "node/interpreter.h"
#include "node/interrupts.h"
#include "node/invocation.h"
#include "node/job.h"
#include "node/lane.h"
#include "node/termination.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

// Valid until JavaScript next runs.
const std::shared_ptr<Foreign>& targetOf(Environment& environment, const Message& request) {
  static const std::shared_ptr<Foreign> kRuntime;
  if (request.header().flags & RequestFlag::OnRuntime) return kRuntime;
  return environment.handles().at(request.header().id);
}

Napi::Value start(Environment&, const Info& info) {
  startInterpreter({info[0].As<Napi::String>(), info[1].As<Napi::String>(), info[2].As<Napi::String>()});
  return {};
}

Napi::Value executable(Environment&, const Info& info) {
  auto path = runningExecutable();
  return path ? Napi::String::New(info.Env(), *path) : Napi::Value();
}

Napi::Value watchForTermination(Environment& environment, const Info&) {
  TerminationWatch::start(environment.mailbox()->thread());
  return {};
}

// The port is JavaScript's, so the other thread works on a copy.
bool invokeOnAsker(Environment& environment, Question& question, Port& port, std::shared_ptr<Foreign> target) {
  auto message = std::make_shared<Message>(Message::empty());
  message->takeFrom(port.message);
  HostThread& thread = *environment.mailbox()->thread();
  HostThread::InCall inCall(thread);
  bool hasRun = thread.switchboard().runOnAsker(question, [message, target, caller = environment.mailbox()] {
    Invocation invocation(*message, *caller);
    if (py::Ref result = invocation.evaluate(target)) invocation.replyWith(result.get());
    py::releaseQueued();
    flushOutput();
  });
  port.message.takeFrom(*message);
  return hasRun;
}

// Returns the port's new buffer, or the owner of a shared handle in place of a reply, or nothing.
Napi::Value invoke(Environment& environment, const Info& info) {
  Port& port = environment.port(info[0]);
  const std::shared_ptr<Foreign>& target = targetOf(environment, port.message);
  HostThread& thread = *environment.mailbox()->thread();
  if (Question* question = environment.questionBehindCall(info.Length() > 1 ? uintOf(info[1]) : 0)) {
    if (invokeOnAsker(environment, *question, port, target)) return environment.present(port);
    if (!thread.isCurrent()) throw hostHasEnded();
  }
  Napi::Value shared;
  bool wasInterrupted = false;
  {
    HostThread::InCall inCall(thread);
    Gil gil;
    Interruptible interruptible(wasInterrupted);
    HostThread::InPython inPython(thread);
    Invocation invocation(port.message, *environment.mailbox(), true);
    if (py::Ref result = invocation.evaluate(target)) {
      if (invocation.readsAttribute()) {
        HostThread::InCallback usingNodeApi(thread);
        shared = environment.handles().findFunction(result.get());
      }
      if (shared.IsEmpty()) invocation.replyWith(result.get());
    }
    py::releaseQueued();
    flushOutput();
  }
  if (wasInterrupted) runInterruptListeners();
  return shared.IsEmpty() ? environment.present(port) : shared;
}

// All environments share the pool and the entry lane. Any other is one thread of this environment.
Napi::Value submit(Environment& environment, const Info& info) {
  Message& request = environment.port(info[0]).message;
  uint32_t id = uintOf(info[1]);
  uint32_t laneId = uintOf(info[2]);
  if (laneId >= static_cast<uint32_t>(SharedLane::Bridge) && !environment.lanes[laneId]) {
    environment.lanes[laneId] = std::make_shared<Lane>(1, laneId);
  }
  const auto& lane = SharedLane{laneId} == SharedLane::Pool    ? Lane::pool()
                     : SharedLane{laneId} == SharedLane::Entry ? Lane::entries()
                                                               : environment.lanes[laneId];
  auto job = std::make_shared<Job>(id, request, targetOf(environment, request), environment.mailbox());
  if (laneId <= static_cast<uint32_t>(SharedLane::Bridge)) {
    Question* question = environment.questionBehindCall(uintOf(info[3]));
    job->giveOwnVariables(question ? question->variables : nullptr);
  }
  lane->post([job] { job->run(); });
  environment.addJob(id, std::move(job));
  return {};
}

Napi::Value abort(Environment& environment, const Info& info) {
  if (auto job = environment.takeJob(uintOf(info[0]))) job->abort();
  return {};
}

Napi::Value answer(Environment& environment, const Info& info) {
  environment.answer(uintOf(info[1]), environment.port(info[0]).message);
  return {};
}

// The asynchronous call that the running callback comes from, or zero.
Napi::Value askingJob(Environment& environment, const Info& info) {
  Question* question = environment.questionBehindCall(0);
  return Napi::Number::New(info.Env(), question ? question->job : 0);
}

// (sweepsFirst): sweeping with the GIL keeps other threads from taking the objects, whose finalizers would then have to
// wait for this thread to call JavaScript.
Napi::Value releaseQueued(Environment& environment, const Info& info) {
  bool sweepsFirst = info[0].ToBoolean();
  if (!sweepsFirst && !py::hasQueuedReleases()) return {};
  auto release = [] {
    py::releaseQueued();
    flushOutput();
  };
  HostThread& thread = *environment.mailbox()->thread();
  Question* question = environment.questionBehindCall(0);
  HostThread::InCall inCall(thread);
  if (question) {
    if (sweepsFirst) environment.handles().sweep();
    thread.switchboard().runOnAsker(*question, release);
  } else {
    Gil gil;
    if (sweepsFirst) environment.handles().sweep();
    HostThread::InPython inPython(thread);
    release();
  }
  return {};
}

}  // namespace

void addCalls(Exports& exports) {
  exports.add<start>("start");
  exports.add<executable>("executable");
  exports.add<watchForTermination>("watchForTermination");
  exports.add<invoke>("invoke");
  exports.add<submit>("submit");
  exports.add<abort>("abort");
  exports.add<answer>("answer");
  exports.add<askingJob>("askingJob");
  exports.add<releaseQueued>("releaseQueued");
}

}  // namespace pmc::node
