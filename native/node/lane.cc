#include "node/lane.h"

#include <chrono>
#include <stdexcept>
#include <thread>

#include "core/error.h"
#include "node/interpreter.h"
#include "os/os.h"

namespace pmc::node {
namespace {

// Waking a thread costs more than a small call, and the next call of an awaited series comes within this time.
constexpr std::chrono::microseconds kSpin{100};
// docs/threads.md states these.
constexpr size_t kMostThreads = 1024;
constexpr std::chrono::seconds kStuckLimit{60};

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

Lane::Parked::Parked() : lane_(current && current->maxThreads_ > 1 ? current : nullptr) {
  if (!lane_) return;
  Lock lock(lane_->mutex_);
  lane_->parked_++;
}

Lane::Parked::~Parked() {
  if (!lane_) return;
  Lock lock(lane_->mutex_);
  lane_->parked_--;
}

void Lane::Parked::check() {
  if (!lane_) return;
  Lock lock(lane_->mutex_);
  auto now = std::chrono::steady_clock::now();
  bool isStuck = lane_->parked_ == lane_->threads_ && !lane_->tasks_.empty();
  if (std::exchange(started_, lane_->started_) != lane_->started_ || !isStuck) movedAt_ = now;
  if (isStuck && lane_->threads_ < kMostThreads) lane_->addThread();
  if (now - movedAt_ > kStuckLimit) {
    throw std::runtime_error(
        "deadlock: every thread of the bridge waits for a JavaScript callback, and calls are queued");
  }
}

// Returns with this thread the one on the way, or false when it should end.
bool Lane::awaitTurn(Lock& lock) {
  if (threads_ > maxThreads_) return false;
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
