#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "os/os.h"

namespace pmc::node {

// A queue of tasks that need the GIL, and the threads that run them in order of arrival.
//
// At most one thread waits for the GIL at a time. It gets it when a running task lets go, so tasks that block
// overlap, while a burst of short ones stays on one thread.
class Lane : public std::enable_shared_from_this<Lane> {
 public:
  // `id` is what JavaScript calls an ordered lane.
  explicit Lane(size_t maxThreads, uint32_t id = 0) : maxThreads_(maxThreads), id_(id) {}

  // The lanes that all environments share. Entering a `with` block has its own, since waiting for a lock there must not
  // take the threads that its holder needs.
  static const std::shared_ptr<Lane>& pool();
  static const std::shared_ptr<Lane>& entries();

  // Kept while anything waits for JavaScript. That may be waiting for a task in the pool's queue, and a thread of the
  // pool for the waiter, so each one lets the pool have a further thread.
  class Waiter {
   public:
    Waiter();
    Waiter(Waiter&& other) noexcept : counts_(std::exchange(other.counts_, false)) {}
    ~Waiter();
    // To be called now and then.
    void check();

   private:
    bool counts_ = true;
  };
  // Of the lane that this thread belongs to, if any.
  static uint32_t currentId();
  // For a task. Throws if it is being run only to be refused: the pool has long been blocked with all the threads that
  // it may have.
  static void throwIfStuck();

  // Never waits for the GIL. Tasks run with it, and do not throw.
  void post(std::function<void()> task);
  // The threads end when the queue is empty.
  void close();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void work();
  bool awaitTurn(Lock& lock);
  void summon();
  void addThread();
  bool isBacklogged() const;
  void superviseBacklog();
  void supervise();
  void refuseQueued(Lock& lock);

  size_t maxThreads_;
  const uint32_t id_;
  std::mutex mutex_;
  std::condition_variable summoned_;
  std::deque<std::function<void()>> tasks_;
  std::atomic<bool> hasTasks_ = false;
  size_t threads_ = 0;
  std::vector<const os::Thread*> running_;
  bool isSupervised_ = false;
  size_t sleeping_ = 0;
  std::atomic<size_t> waiters_ = 0;
  uint64_t started_ = 0;   // tasks
  bool onTheWay_ = false;  // a thread is spinning, starting, waking or waiting for the GIL
  bool wakeOne_ = false;
  bool closed_ = false;
};

}  // namespace pmc::node
