#include "node/environment.h"

#include <optional>
#include <stdexcept>

#include "core/error.h"
#include "node/interpreter.h"
#include "node/job.h"
#include "node/js_memory.h"
#include "node/lane.h"

namespace pmc::node {

using State = Question::State;

// Of a call and the waking of two threads.
constexpr std::chrono::microseconds kQuickCall{80};

Environment& Environment::create(Napi::Function dispatch, Host host) {
  auto environment = std::make_unique<Environment>(dispatch, host);
  // Hooks run last to first, so the mailbox closes before Node takes its wake-up function away.
  auto destroy = [](void* data) { std::unique_ptr<Environment>(static_cast<Environment*>(data)); };
  napi_add_env_cleanup_hook(dispatch.Env(), destroy, environment.get());
  return *environment.release();
}

Environment::Environment(Napi::Function dispatch, Host host)
    : env_(dispatch.Env()),
      dispatch_(Napi::Persistent(dispatch)),
      host_(host),
      mailbox_(std::make_shared<Mailbox>(*this)),
      handles_(env_) {
  auto onWake = [](napi_env env, napi_value, void* context, void*) {
    if (!env) return;
    if (Environment* self = (*static_cast<std::shared_ptr<Mailbox>*>(context))->ownerIfHere()) self->readMail();
  };
  auto onEnd = [](napi_env, void* data, void*) {
    std::unique_ptr<std::shared_ptr<Mailbox>>(static_cast<std::shared_ptr<Mailbox>*>(data));
  };
  auto context = std::make_unique<std::shared_ptr<Mailbox>>(mailbox_);
  if (napi_create_threadsafe_function(env_, nullptr, nullptr, Napi::String::New(env_, "pmc-bridge"), 0, 1,
                                      context.get(), onEnd, context.get(), onWake, &wake_) != napi_ok) {
    throw Napi::Error::New(env_);
  }
  context.release();
  napi_unref_threadsafe_function(env_, wake_);
  mailbox_->open(wake_);
  mailbox_->thread()->add(*this);
}

Environment::~Environment() {
  if (host_.isMainThread) stopFreeingBuffers();
  mailbox_->close();
  for (auto& [id, job] : jobs_) job->abort();
  for (auto& [id, lane] : lanes) lane->close();
  mailbox_->thread()->remove(*this);
  if (mailbox_->thread()->environments().empty()) leaveInterpreter();
  if (runningExecutable()) holdGilAtExit(false);
}

Port& Environment::addPort(uint32_t id) {
  while (id >= ports_.size()) ports_.push_back(std::make_unique<Port>());
  return *ports_[id];
}

Napi::Value Environment::present(Port& port) {
  Message& message = port.message;
  if (mailbox_->hasReleases()) message.header().flags |= ReplyFlag::NeedsFinish;
  if (handles_.isTimeToSeeMemory()) message.header().flags |= ReplyFlag::SeeMemory;
  if (message.memory == port.visible) return {};
  auto buffer = Napi::ArrayBuffer::New(env_, message.memory->size());
  std::memcpy(buffer.Data(), message.memory->data(), message.header().end);
  message.memory = port.visible = std::make_shared<BufferBlock>(buffer);
  return buffer;
}

Napi::Value Environment::bufferFor(const Array& array) {
  size_t size = array.byteSize();
  // It may be a small view of a large array, or its other holders may let go later. Only the growth of the process
  // shows either.
  handles_.keepPace();
  if (host_.allowsExternalBuffers && size > 0) return {env_, externalBuffer(array, mailbox_)};
  auto copy = Napi::ArrayBuffer::New(env_, size);
  if (size > 0) std::memcpy(copy.Data(), array.data, size);
  return copy;
}

Environment::Incoming::~Incoming() {
  port_.message.attachments.clear();
  owner_.incoming_--;
}

void Environment::Incoming::dispatch() {
  // The C functions, because the wrappers would throw again while a worker is being terminated.
  napi_env env = owner_.env_;
  Napi::HandleScope scope(env);
  napi_value args[] = {Napi::Number::New(env, id_), owner_.present(port_)};
  napi_value function = owner_.dispatch_.Value();
  napi_value result;
  // Python's frames count against V8's limit, and would end a recursion through both languages early.
  constexpr uint32_t kDeepNesting = 32;
  std::optional<IsolateLoan::ExtraStack> extraStack;
  if (owner_.incoming_ == kDeepNesting) extraStack.emplace(owner_.mailbox_->thread()->loan());
  // Node aborts if the stack fills while it is entering or leaving the callback's context.
  constexpr size_t kStackForContext = 64 << 10;
  if (owner_.mailbox_->thread()->hasStack(kStackForContext)) {
    if (napi_call_function(env, function, function, args[1] ? 2 : 1, args, &result) == napi_ok) return;
    napi_get_and_clear_last_exception(env, &result);
  }
  // JavaScript may have missed the new buffer.
  port_.visible = nullptr;
  throw std::runtime_error("JavaScript cannot run: its stack is full, or its thread is ending");
}

void Environment::readMail() {
  Switchboard& switchboard = mailbox_->thread()->switchboard();
  Expected expected = std::exchange(expected_, Expected::Nothing);
  if (expected == Expected::Nothing) {
    wokenAt_ = Clock::now();
  } else if (expected == Expected::Question || jobs_.size() == 1) {
    spinUntil([&] { return switchboard.queued() > 0 || mailbox_->hasReplies(); });
  }
  mailbox_->noteAwake();
  bool endedPlainCall = false;
  for (Message& reply : mailbox_->takeReplies()) {
    if (!takeJob(reply.header().id)) continue;
    // A coroutine takes a third thread, which may need this core.
    endedPlainCall = !(reply.header().flags & ReplyFlag::Awaited);
    deliver(reply);
  }
  if (endedPlainCall && !hasJobs() && Clock::now() - busySince_ < kQuickCall) expect(Expected::Reply);
  if (size_t count = switchboard.queued()) {
    while (count-- > 0) switchboard.serveNext();
    expect(Expected::Question);
  }
  if (mailbox_->hasReleases()) {
    Message notice = Message::empty();
    notice.header().status = Status::Missing;
    deliver(notice);
  }
}

void Environment::deliver(Message& reply) {
  try {
    Incoming incoming(*this);
    incoming.message().takeFrom(reply);
    incoming.dispatch();
  } catch (const std::exception&) {
    // The thread is ending, and nobody is left to tell.
  }
}

// A thread that has just had its answer tends to ask again at once, and so does a program that has awaited one quick
// call. Node runs the microtasks, and comes straight back.
void Environment::expect(Expected what) {
  constexpr std::chrono::milliseconds kLongestTurn{1};  // timers and I/O wait meanwhile
  if (Clock::now() - wokenAt_ > kLongestTurn) return;
  expected_ = what;
  mailbox_->knock();
}

void Environment::serve(const std::shared_ptr<Question>& question) {
  uint32_t ticket = question->message.header().ticket = mailbox_->thread()->newTicket();
  try {
    Incoming incoming(*this);
    incoming.message().takeFrom(question->message);
    incoming.dispatch();
    if (incoming.message().header().status == Status::Deferred) {
      if (question->move(State::Running, State::Deferred)) deferred_[ticket] = question;
      return;
    }
    question->message.takeFrom(incoming.message());
  } catch (const std::exception&) {
    question->message.header().status = Status::Missing;
  }
  question->move(State::Running, State::Answered);
}

void Environment::answer(uint32_t ticket, Message& message) {
  auto entry = deferred_.extract(ticket);
  if (!entry) return message.attachments.clear();
  entry.mapped()->message.takeFrom(message);
  if (entry.mapped()->move(State::Deferred, State::Answered)) expect(Expected::Question);
}

Question* Environment::questionBehindCall(uint32_t ticket) const {
  const HostThread& thread = *mailbox_->thread();
  if (Question* served = thread.switchboard().served()) return served;
  // Inside a call, the ticket is only one that a callback of this thread has inherited.
  if (ticket == 0 || thread.inCall()) return nullptr;
  auto found = deferred_.find(ticket);
  return found == deferred_.end() ? nullptr : found->second.get();
}

void Environment::addJob(uint32_t id, std::shared_ptr<Job> job) {
  if (jobs_.empty()) {
    napi_ref_threadsafe_function(env_, wake_);
    busySince_ = Clock::now();
  }
  jobs_.emplace(id, std::move(job));
}

std::shared_ptr<Job> Environment::takeJob(uint32_t id) {
  auto entry = jobs_.extract(id);
  if (!entry) return nullptr;
  if (jobs_.empty()) napi_unref_threadsafe_function(env_, wake_);
  return std::move(entry.mapped());
}

}  // namespace pmc::node
