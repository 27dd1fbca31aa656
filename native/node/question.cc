#include "node/question.h"

#include "node/mailbox.h"
#include "node/switchboard.h"
#include "python/objects.h"

namespace pmc::node {
namespace {

thread_local const Errand* innermost = nullptr;

const os::Thread& thisThread() {
  thread_local os::Thread thread = os::Thread::current();
  return thread;
}

}  // namespace

const Errand* Errand::running(const Switchboard& sender) {
  const Errand* errand = innermost;
  while (errand && errand->sender_.get() != &sender) errand = errand->outer_;
  return errand;
}

void Errand::run() {
  outer_ = std::exchange(innermost, this);
  std::exchange(work_, nullptr)();
  innermost = outer_;
  isDone_ = true;
  sender_->ring();
}

Question::Question(Mailbox& to, uint32_t askingJob)
    : recipient(to),
      asker(thisThread()),
      within(Errand::running(to.thread()->switchboard())),
      job(askingJob),
      variables(std::make_shared<py::Held>(py::checked(py::PyContext_CopyCurrent()))) {}

bool Question::move(State from, State to) {
  {
    std::lock_guard lock(mutex_);
    if (state_ != from) return false;
    state_ = to;
  }
  if (to == State::Answered) bell_.ring();
  return true;
}

bool Question::send(std::shared_ptr<Errand> errand) {
  {
    std::lock_guard lock(mutex_);
    if (state_ != State::Running && state_ != State::Deferred) return false;
    errand_ = std::move(errand);
    hasErrand_ = true;
  }
  bell_.ring();
  return true;
}

bool Question::wait(std::chrono::milliseconds limit) {
  return bell_.wait(limit, [&] { return hasErrand_ || state_ == State::Answered; });
}

std::shared_ptr<Errand> Question::takeErrand() {
  if (!hasErrand_) return nullptr;
  std::lock_guard lock(mutex_);
  hasErrand_ = false;
  return std::move(errand_);
}

bool Question::withdraw(bool forced) {
  std::lock_guard lock(mutex_);
  if (errand_ || (state_ == State::Running && !forced)) return false;
  state_ = State::Withdrawn;
  return true;
}

}  // namespace pmc::node
