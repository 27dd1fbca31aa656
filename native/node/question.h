#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>

#include "node/bell.h"
#include "node/message.h"
#include "os/os.h"
#include "python/ref.h"

namespace pmc::node {

class Mailbox;
class Switchboard;

// A call to Python that a callback makes. The thread that waits for the callback runs it.
class Errand {
 public:
  // `work` runs with the GIL and does not throw. It owns what it uses, since JavaScript may give up waiting.
  Errand(std::shared_ptr<Switchboard> sender, std::function<void()> work)
      : sender_(std::move(sender)), work_(std::move(work)) {}

  // The innermost one that this thread is running for `sender`, or null.
  static const Errand* running(const Switchboard& sender);
  void run();
  bool isDone() const { return isDone_; }

 private:
  std::shared_ptr<Switchboard> sender_;
  std::function<void()> work_;
  const Errand* outer_ = nullptr;
  std::atomic<bool> isDone_ = false;
};

// A callback from a thread that cannot run JavaScript itself, and waits for the answer.
class Question {
 public:
  // It is Deferred while the promise that the callback returned is pending.
  enum class State { Queued, Running, Deferred, Answered, Withdrawn };

  // With the GIL, on the thread that asks.
  Question(Mailbox& to, uint32_t askingJob);

  State state() const { return state_; }
  // False when the state was not `from`.
  bool move(State from, State to);
  // False when the asker has stopped waiting.
  bool send(std::shared_ptr<Errand> errand);

  // For the asker. Without the GIL: true once there is an answer or an errand.
  bool wait(std::chrono::milliseconds limit);
  std::shared_ptr<Errand> takeErrand();
  // Unless `forced`, false while JavaScript may still send errands without a pause.
  bool withdraw(bool forced);

  Message message = Message::empty();  // the request, then the answer
  Mailbox& recipient;                  // valid while the asker waits
  const os::Thread asker;
  const Errand* const within;
  const uint32_t job;  // zero for none
  // The asker's context variables, for the asynchronous calls that the callback makes.
  const std::shared_ptr<py::Held> variables;

 private:
  std::mutex mutex_;  // held to change the state or the errand
  std::atomic<State> state_ = State::Queued;
  std::shared_ptr<Errand> errand_;
  std::atomic<bool> hasErrand_ = false;
  Bell bell_;
};

}  // namespace pmc::node
