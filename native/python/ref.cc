#include "python/ref.h"

#include <atomic>
#include <mutex>
#include <vector>

#include "core/lasting.h"

namespace pmc::py {
namespace {

struct Queue {
  std::mutex mutex;
  std::vector<PyObject*> objects;
};

Lasting<Queue> queue;
std::atomic<void (*)()> notifier = nullptr;

}  // namespace

Held::~Held() {
  // In a fork's child the lock may belong to a thread that is not there.
  if (!object_ || os::isForkedChild()) return;
  bool wasQueued;
  {
    std::lock_guard lock(queue->mutex);
    queue->objects.push_back(object_);
    wasQueued = detail::queued.exchange(true);
  }
  if (auto notify = notifier.load(); notify && !wasQueued) notify();
}

void detail::emptyQueue() {
  while (hasQueuedReleases() && !os::isForkedChild()) {
    std::vector<PyObject*> objects;
    {
      std::lock_guard lock(queue->mutex);
      objects.swap(queue->objects);
      queued = false;
    }
    for (PyObject* object : objects) Ref::steal(object);
  }
}

void onQueuedRelease(void (*notify)()) { notifier = notify; }

}  // namespace pmc::py
