#pragma once

#include <node_api.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "node/host_thread.h"
#include "node/message.h"

namespace pmc::node {

// All of an Environment that other threads may touch. It outlives the Environment.
class Mailbox {
 public:
  explicit Mailbox(Environment& owner);

  const std::shared_ptr<HostThread>& thread() const { return thread_; }
  // Null on any other thread, and once the owner is gone.
  Environment* ownerIfHere() const { return thread_->isCurrent() && !closed_ ? owner_ : nullptr; }
  // For whichever thread runs its JavaScript. Null once it is gone.
  Environment* owner() const { return closed_ ? nullptr : owner_; }
  bool isClosed() const { return closed_; }
  uint32_t serial() const { return serial_; }

  // From any thread. Dropped once the mailbox is closed.
  void postReply(Message reply);
  void postRelease(uint32_t heldId);
  // Has the event loop look at the mail, and at the thread's switchboard.
  void knock();

  // For the owner.
  void open(napi_threadsafe_function wake) { wake_ = wake; }
  void close();
  void noteAwake();
  bool hasReplies() const { return hasReplies_; }
  std::vector<Message> takeReplies();
  std::vector<uint32_t> takeReleases();
  bool hasReleases() const { return hasReleases_.load(std::memory_order_relaxed); }

  // Arrays shared in either direction, for python.stats().
  std::atomic<int64_t> sharedArrays = 0;

 private:
  void wake();

  Environment* owner_;
  std::shared_ptr<HostThread> thread_ = HostThread::current();
  uint32_t serial_;
  std::mutex mutex_;
  napi_threadsafe_function wake_ = nullptr;
  bool woken_ = false;
  std::atomic<bool> closed_ = false;
  std::atomic<bool> hasReplies_ = false;
  std::atomic<bool> hasReleases_ = false;
  std::vector<Message> replies_;
  std::vector<uint32_t> releases_;
};

// One count on an entry of ts/tape/held.ts, which keeps a JavaScript object alive. Any thread may drop it.
class HeldId {
 public:
  HeldId(std::shared_ptr<Mailbox> mailbox, uint32_t id) : mailbox_(std::move(mailbox)), id_(id) {}
  HeldId(const HeldId&) = delete;
  HeldId& operator=(const HeldId&) = delete;
  ~HeldId() { mailbox_->postRelease(id_); }

  Mailbox& mailbox() const { return *mailbox_; }
  uint32_t id() const { return id_; }
  // Zero when the object belongs to someone else.
  uint32_t idFor(const Mailbox& reader) const { return &reader == mailbox_.get() ? id_ : 0; }

 private:
  std::shared_ptr<Mailbox> mailbox_;
  uint32_t id_;
};

}  // namespace pmc::node
