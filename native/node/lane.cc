#include "node/lane.h"

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <thread>

#include "core/error.h"
#include "core/lasting.h"
#include "node/interpreter.h"
#include "os/os.h"

namespace pmc::node {
namespace {

// Waking a thread costs more than a small call, and the next call of an awaited series comes within this time.
constexpr std::chrono::microseconds kSpin{100};
// docs/threads.md states these.
constexpr size_t kPoolThreads = 32;
constexpr size_t kMostThreads = 1024;
constexpr std::chrono::seconds kStuckLimit{60};

struct SharedLanes {
  std::shared_ptr<Lane> pool = std::make_shared<Lane>(kPoolThreads);
  std::shared_ptr<Lane> entries = std::make_shared<Lane>(kMostThreads);
};
Lasting<SharedLanes> sharedLanes;

thread_local Lane* current = nullptr;

}  // namespace

void Lane::post(std::function<void()> task) {
  Lock lock(mutex_);
  summon();
  tasks_.push_back(std::move(task));
  lock.unlock();
  hasTasks_ = true;
}

void Lane::close() {
  Lock lock(mutex_);
  closed_ = true;
  summoned_.notify_all();
}

void Lane::summon() {
  if (onTheWay_) return;
  if (sleeping_ > 0) {
    wakeOne_ = onTheWay_ = true;
    summoned_.notify_one();
  } else if (threads_ < maxThreads_) {
    addThread();
  }
}

void Lane::addThread() {
  try {
    os::startThread([self = shared_from_this()] { self->work(); });
  } catch (const Error&) {
    if (threads_ == 0) throw;
    return;
  }
  threads_++;
  onTheWay_ = true;
}

uint32_t Lane::currentId() { return current ? current->id_ : 0; }

const std::shared_ptr<Lane>& Lane::pool() { return sharedLanes->pool; }
const std::shared_ptr<Lane>& Lane::entries() { return sharedLanes->entries; }

Lane::Waiter::Waiter() { pool()->waiters_++; }

Lane::Waiter::~Waiter() {
  if (counts_) pool()->waiters_--;
}

void Lane::Waiter::check() {
  Lane& lane = *pool();
  Lock lock(lane.mutex_);
  auto now = std::chrono::steady_clock::now();
  bool isBacklogged = !lane.tasks_.empty() && !lane.onTheWay_ && lane.sleeping_ == 0;
  if (isBacklogged && lane.threads_ < std::min(kPoolThreads + lane.waiters_, kMostThreads)) lane.addThread();
  bool hasMoved = std::exchange(started_, lane.started_) != lane.started_;
  if (hasMoved || !isBacklogged || lane.threads_ < kMostThreads) movedAt_ = now;
  if (now - movedAt_ > kStuckLimit) {
    throw std::runtime_error("deadlock: every thread of the bridge waits for JavaScript, and calls are queued");
  }
}

// Returns with this thread the one on the way, or false when it should end.
bool Lane::awaitTurn(Lock& lock) {
  // A thread that a waiter added, or any of a crowd that once waited for locks.
  if (threads_ > kPoolThreads) return false;
  if (!onTheWay_) {
    onTheWay_ = true;
    hasTasks_ = !tasks_.empty();
    lock.unlock();
    auto until = std::chrono::steady_clock::now() + kSpin;
    while (!hasTasks_ && std::chrono::steady_clock::now() < until) std::this_thread::yield();
    lock.lock();
    if (!tasks_.empty()) return true;
    onTheWay_ = false;
  }
  sleeping_++;
  summoned_.wait(lock, [&] { return wakeOne_ || closed_; });
  sleeping_--;
  return std::exchange(wakeOne_, false);
}

void Lane::work() {
  current = this;
  Lock lock(mutex_);
  do {
    lock.unlock();
    {
      Gil gil;
      lock.lock();
      onTheWay_ = false;
      while (!tasks_.empty()) {
        auto task = std::move(tasks_.front());
        tasks_.pop_front();
        started_++;
        if (!tasks_.empty()) summon();
        lock.unlock();
        std::exchange(task, nullptr)();
        py::releaseQueued();
        lock.lock();
      }
      lock.unlock();
    }
    lock.lock();
  } while (awaitTurn(lock));
  threads_--;
  lock.unlock();
  leaveInterpreter();
}

}  // namespace pmc::node
