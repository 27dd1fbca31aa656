#include "node/host_thread.h"

namespace pmc::node {

const std::shared_ptr<HostThread>& HostThread::current() {
  thread_local auto thread = std::make_shared<HostThread>();
  return thread;
}

void HostThread::add(Environment& environment) {
  std::lock_guard lock(mutex_);
  environments_.push_back(&environment);
}

void HostThread::remove(Environment& environment) {
  std::lock_guard lock(mutex_);
  std::erase(environments_, &environment);
}

}  // namespace pmc::node
