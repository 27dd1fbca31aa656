#include "node/host_thread.h"

#include "node/interpreter.h"
#include "python/objects.h"

namespace pmc::node {
namespace {

// Starting a stand-in takes a tenth of this.
constexpr std::chrono::milliseconds kIdleBeforeRecall{1};

thread_local std::shared_ptr<HostThread> host;

}  // namespace

const std::shared_ptr<HostThread>& HostThread::current() {
  if (!host) host = std::make_shared<HostThread>();
  return host;
}

void HostThread::add(Environment& environment) {
  std::lock_guard lock(mutex_);
  environments_.push_back(&environment);
}

void HostThread::remove(Environment& environment) {
  std::lock_guard lock(mutex_);
  std::erase(environments_, &environment);
}

void HostThread::lend() {
  if (isLent_ || !loan_.isPossible()) return;
  lentEpoch_ = epoch_;
  lentCall_ = call_;
  loanIsDue_ = !isInPython_;
  if (loanIsDue_) return;
  auto ended = std::make_shared<std::promise<void>>();
  standInEnded_ = ended->get_future();
  standInIdleSince_ = Clock::time_point::max();
  os::startThread([self = shared_from_this(), ended] {
    host = self;
    self->loan_.run([&] { self->standIn(); });
    ended->set_value();
    leaveInterpreter();
  });
  isLent_ = true;
}

void HostThread::lendIfStillWanted() {
  if (!mayLendAtOnce()) return;
  loanIsDue_ = false;
  try {
    if (lentEpoch_ == epoch_ && switchboard_->queued() > 0 && !os::isForkedChild()) lend();
  } catch (const Error&) {
    // No thread can be started. The asker will try too, and raise that.
  }
}

void HostThread::standIn() {
  for (;;) {
    standInIdleSince_ = Clock::now();
    if (!switchboard_->awaitQuestion()) return;
    standInIdleSince_ = Clock::time_point::max();
    switchboard_->serveNext();
  }
}

// Questions are posted with the GIL, so none can come between this and the recall.
bool HostThread::standInIsIdle() const {
  return switchboard_->queued() == 0 && standInIdleSince_.load() < Clock::now() - kIdleBeforeRecall;
}

void HostThread::takeBack() {
  if (os::isForkedChild()) return;
  switchboard_->setCallIsWaiting(true);
  {
    py::WithoutGil released;
    standInEnded_.wait();
  }
  switchboard_->setCallIsWaiting(false);
  loan_.takeBack();
  isLent_ = false;
  loanIsDue_ = switchboard_->queued() > 0;
}

}  // namespace pmc::node
