#include "node/lane.h"

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <thread>

#include "core/error.h"
#include "core/lasting.h"
#include "node/interpreter.h"
#include "node/pulse.h"
#include "node/spin.h"

namespace pmc::node {
namespace {

// Waking a thread costs more than a small call, and the next call of an awaited series comes within this time.
constexpr std::chrono::microseconds kSpin{100};
// docs/threads.md states these.
constexpr size_t kPoolThreads = 32;
constexpr size_t kMostThreads = 1024;
constexpr std::chrono::milliseconds kBlockedBeforeGrowth{500};
constexpr std::chrono::seconds kStuckLimit{60};
constexpr std::chrono::milliseconds kSampleInterval{100};

struct SharedLanes {
  std::shared_ptr<Lane> pool = std::make_shared<Lane>(kPoolThreads);
  std::shared_ptr<Lane> entries = std::make_shared<Lane>(kMostThreads);
};
Lasting<SharedLanes> sharedLanes;

thread_local Lane* current = nullptr;
thread_local bool isRefusing = false;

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
  } else if (this == pool().get()) {
    superviseBacklog();
  }
}

bool Lane::isBacklogged() const { return !tasks_.empty() && !onTheWay_ && sleeping_ == 0; }

void Lane::superviseBacklog() {
  if (isSupervised_) return;
  try {
    os::startThread([self = shared_from_this()] { self->supervise(); });
    isSupervised_ = true;
  } catch (const Error&) {
    // Nor could the pool grow.
  }
}

// When all the running tasks are blocked, they may be waiting for one in the queue.
void Lane::supervise() {
  Pulse pulse;
  uint64_t started = 0;
  Lock lock(mutex_);
  do {
    lock.unlock();
    std::this_thread::sleep_for(kSampleInterval);
    lock.lock();
    std::chrono::nanoseconds cpuTime{};
    for (const os::Thread* thread : running_) cpuTime += thread->cpuTime();
    // Scaled, so that a crowd which polls between sleeps still counts as blocked.
    pulse.sample(cpuTime * kPoolThreads / std::max(running_.size(), kPoolThreads));
    if (std::exchange(started, started_) != started_ || !isBacklogged()) pulse.noteProgress();
    if (threads_ < kMostThreads && pulse.blockedFor() >= kBlockedBeforeGrowth) {
      maxThreads_ = std::min(2 * threads_, kMostThreads);
      summon();
    }
    if (pulse.blockedFor() > kStuckLimit) refuseQueued(lock);
  } while (!tasks_.empty());
  maxThreads_ = kPoolThreads;
  isSupervised_ = false;
  lock.unlock();
  leaveInterpreter();
}

void Lane::refuseQueued(Lock& lock) {
  auto refused = std::exchange(tasks_, {});
  lock.unlock();
  {
    Gil gil;
    isRefusing = true;
    for (auto& task : refused) std::exchange(task, nullptr)();
  }
  lock.lock();
}

void Lane::throwIfStuck() {
  if (isRefusing) throw std::runtime_error("deadlock: this call has no thread, and all the running ones are blocked");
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
  if (lane.isBacklogged() && lane.threads_ < std::min(kPoolThreads + lane.waiters_, kMostThreads)) lane.addThread();
}

// Returns with this thread the one on the way, or false when it should end.
bool Lane::awaitTurn(Lock& lock) {
  // A thread that a waiter added, or any of a crowd that once waited for locks.
  if (threads_ > kPoolThreads && tasks_.empty()) return false;
  if (!onTheWay_) {
    onTheWay_ = true;
    hasTasks_ = !tasks_.empty();
    lock.unlock();
    spinUntil([&] { return hasTasks_.load(); }, kSpin);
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
  os::Thread self = os::Thread::current();
  Lock lock(mutex_);
  running_.push_back(&self);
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
  std::erase(running_, &self);
  lock.unlock();
  leaveInterpreter();
}

}  // namespace pmc::node
