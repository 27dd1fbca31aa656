#pragma once

#include <node_api.h>

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <vector>

#include "node/host_thread.h"
#include "node/message.h"

namespace pmc::node {

// A callback from another thread, which waits for its answer.
struct Question {
  enum class State { Queued, Started, Answered, Withdrawn };

  explicit Question(Message request) : message(std::move(request)) {}
  // False when the state was not `from`.
  bool move(State from, State to);

  Message message;  // the request, then the answer
  std::mutex mutex;
  std::condition_variable changed;
  State state = State::Queued;
};

// All of an Environment that other threads may touch. It outlives the Environment.
class Mailbox {
 public:
  explicit Mailbox(Environment& owner);

  const std::shared_ptr<HostThread>& thread() const { return thread_; }
  // Null on any other thread, and once the owner is gone.
  Environment* ownerIfHere() const { return thread_->isCurrent() && !closed_ ? owner_ : nullptr; }
  bool isClosed() const { return closed_; }
  uint32_t serial() const { return serial_; }

  // From any thread. Dropped once the mailbox is closed.
  void postReply(Message reply);
  void postQuestion(std::shared_ptr<Question> question);
  void postRelease(uint32_t heldId);

  // For the owner.
  void open(napi_threadsafe_function wake) { wake_ = wake; }
  void close();
  void noteAwake();
  std::vector<Message> takeReplies();
  std::vector<std::shared_ptr<Question>> takeQuestions();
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
  std::atomic<bool> hasReleases_ = false;
  std::vector<Message> replies_;
  std::vector<std::shared_ptr<Question>> questions_;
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
