#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "node/isolate_loan.h"
#include "node/switchboard.h"
#include "os/os.h"

namespace pmc::node {

class Environment;

// A thread that runs JavaScript: the main one or a worker's.
//
// While it is inside Python, it can lend its JavaScript to a stand-in: a thread that serves the callbacks of others.
// The GIL guards the loan, so a call that needs none pays for no lock.
class HostThread : public std::enable_shared_from_this<HostThread> {
 public:
  // On a stand-in, the thread that it stands in for.
  static const std::shared_ptr<HostThread>& current();
  bool isCurrent() const { return id_ == std::this_thread::get_id(); }
  // Whether its event loop stands still until the Python code of this thread returns.
  bool waitsForThisThread() const { return isCurrent() || Errand::running(*switchboard_); }
  Switchboard& switchboard() const { return *switchboard_; }

  // Marks the thread as inside a synchronous call, where its event loop stands still.
  class InCall {
   public:
    explicit InCall(HostThread& thread) : thread_(thread) {
      if (add(thread.depth_, 1) == 1) add(thread.epoch_, 1);
    }
    InCall(const InCall&) = delete;
    InCall& operator=(const InCall&) = delete;
    ~InCall() {
      if (add(thread_.depth_, -1) == 0) add(thread_.epoch_, 1);
    }

   private:
    HostThread& thread_;
  };

  // With the GIL, on the thread itself: it uses neither V8 nor Node-API for as long as this lives.
  class InPython {
   public:
    explicit InPython(HostThread& thread)
        : thread_(thread), outerCall_(std::exchange(thread.call_, thread.newTicket())) {
      thread.isInPython_ = true;
      thread.nesting_++;
    }
    InPython(const InPython&) = delete;
    InPython& operator=(const InPython&) = delete;
    ~InPython() {
      thread_.leavePython();
      thread_.call_ = outerCall_;
      thread_.nesting_--;
    }

   private:
    HostThread& thread_;
    uint32_t outerCall_;
  };

  // Likewise, for the time of a callback within that.
  class InCallback {
   public:
    explicit InCallback(HostThread& thread) : thread_(thread), wasInPython_(thread.isInPython_) {
      thread.leavePython();
    }
    InCallback(const InCallback&) = delete;
    InCallback& operator=(const InCallback&) = delete;
    ~InCallback() {
      thread_.isInPython_ = wasInPython_;
      if (thread_.loanIsDue_) thread_.lendIfStillWanted();
    }

   private:
    HostThread& thread_;
    bool wasInPython_;
  };

  // With the GIL, on the thread itself. False while a stand-in is at work, and then its callbacks are questions too.
  bool canCallBack() const { return !isLent_ || standInIsIdle(); }
  // With the GIL, from any thread: starts a stand-in, now or when the callback that the thread is in returns.
  void lend();

  // The rest is for whichever thread runs the JavaScript.
  bool inCall() const { return depth_.load(std::memory_order_relaxed) > 0; }
  bool hasStack(size_t bytes) const { return loan_.hasStack(bytes); }
  IsolateLoan& loan() { return loan_; }
  // Tickets name synchronous calls, and the callbacks of other threads.
  uint32_t newTicket() { return ++tickets_; }
  uint32_t call() const { return call_; }
  const std::vector<Environment*>& environments() const { return environments_; }
  void add(Environment& environment);
  void remove(Environment& environment);

 private:
  friend class TerminationWatch;
  friend class Watch;
  using Clock = std::chrono::steady_clock;

  // Only one thread writes at a time.
  static int64_t add(std::atomic<int64_t>& counter, int64_t change) {
    int64_t value = counter.load(std::memory_order_relaxed) + change;
    counter.store(value, std::memory_order_relaxed);
    return value;
  }
  void leavePython() {
    isInPython_ = false;
    if (isLent_) takeBack();
  }
  // The calls around a callback's own call may hold locks, and cannot release them before a stand-in has ended. So
  // that call is not lent in just because they were.
  bool mayLendAtOnce() const { return nesting_ <= 1 || lentCall_ == call_; }
  void lendIfStillWanted();
  void standIn();
  bool standInIsIdle() const;
  void takeBack();

  std::thread::id id_ = std::this_thread::get_id();
  os::Thread thread_ = os::Thread::current();
  std::shared_ptr<Switchboard> switchboard_ = std::make_shared<Switchboard>();
  std::atomic<int64_t> depth_ = 0;
  std::atomic<int64_t> epoch_ = 0;  // odd inside a call
  uint32_t tickets_ = 0;
  uint32_t call_ = 0;
  std::mutex mutex_;  // held to change environments_, or to use thread_ from outside
  std::vector<Environment*> environments_;

  IsolateLoan loan_;
  std::future<void> standInEnded_;
  std::atomic<Clock::time_point> standInIdleSince_;  // the end of time while it works
  // Guarded by the GIL.
  bool isInPython_ = false;
  bool isLent_ = false;
  bool loanIsDue_ = false;
  int nesting_ = 0;  // of InPython
  int64_t lentEpoch_ = 0;
  uint32_t lentCall_ = 0;
};

}  // namespace pmc::node
