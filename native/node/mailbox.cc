#include "node/mailbox.h"

namespace pmc::node {
namespace {

std::atomic<uint32_t> mailboxes = 0;

}  // namespace

Mailbox::Mailbox(Environment& owner) : owner_(&owner), serial_(++mailboxes) {}

void Mailbox::wake() {
  if (!std::exchange(woken_, true)) napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking);
}

void Mailbox::postReply(Message reply) {
  std::lock_guard lock(mutex_);
  if (closed_) return;
  replies_.push_back(std::move(reply));
  hasReplies_ = true;
  wake();
}

void Mailbox::knock() {
  std::lock_guard lock(mutex_);
  if (!closed_) wake();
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
}

void Mailbox::noteAwake() {
  std::lock_guard lock(mutex_);
  woken_ = false;
}

std::vector<Message> Mailbox::takeReplies() {
  std::lock_guard lock(mutex_);
  hasReplies_ = false;
  return std::exchange(replies_, {});
}

std::vector<uint32_t> Mailbox::takeReleases() {
  std::lock_guard lock(mutex_);
  hasReleases_ = false;
  return std::exchange(releases_, {});
}

}  // namespace pmc::node
