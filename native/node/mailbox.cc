#include "node/mailbox.h"

namespace pmc::node {
namespace {

std::atomic<uint32_t> mailboxes = 0;

}  // namespace

bool Question::move(State from, State to) {
  {
    std::lock_guard lock(mutex);
    if (state != from) return false;
    state = to;
  }
  if (to == State::Answered) changed.notify_one();
  return true;
}

Mailbox::Mailbox(Environment& owner) : owner_(&owner), serial_(++mailboxes) {}

void Mailbox::wake() {
  if (!std::exchange(woken_, true)) napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking);
}

void Mailbox::postReply(Message reply) {
  std::lock_guard lock(mutex_);
  if (closed_) return;
  replies_.push_back(std::move(reply));
  wake();
}

void Mailbox::postQuestion(std::shared_ptr<Question> question) {
  std::lock_guard lock(mutex_);
  if (closed_) return;
  questions_.push_back(std::move(question));
  wake();
}

void Mailbox::postRelease(uint32_t heldId) {
  if (os::isForkedChild()) return;
  std::lock_guard lock(mutex_);
  if (closed_) return;
  releases_.push_back(heldId);
  hasReleases_ = true;
  // A call's reply tells of releases, which spares it a system call.
  if (!thread_->isCurrent() || !thread_->inCall()) wake();
}

void Mailbox::close() {
  {
    std::lock_guard lock(mutex_);
    closed_ = true;
  }
  takeReplies();
  takeQuestions();
}

void Mailbox::noteAwake() {
  std::lock_guard lock(mutex_);
  woken_ = false;
}

std::vector<Message> Mailbox::takeReplies() {
  std::lock_guard lock(mutex_);
  return std::exchange(replies_, {});
}

std::vector<std::shared_ptr<Question>> Mailbox::takeQuestions() {
  std::lock_guard lock(mutex_);
  return std::exchange(questions_, {});
}

std::vector<uint32_t> Mailbox::takeReleases() {
  std::lock_guard lock(mutex_);
  hasReleases_ = false;
  return std::exchange(releases_, {});
}

}  // namespace pmc::node
