#include "node/js_root.h"

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <vector>

#include "core/lasting.h"
#include "node/js_object.h"

namespace pmc::node {
namespace {

constexpr uint32_t kNoObject = 0;

struct Hosts {
  std::mutex mutex;
  std::vector<std::shared_ptr<Mailbox>> mailboxes;

  void dropClosed() {
    std::erase_if(mailboxes, [](const auto& mailbox) { return mailbox->isClosed(); });
  }
};
Lasting<Hosts> hosts;

std::shared_ptr<Mailbox> chooseHost() {
  std::lock_guard lock(hosts->mutex);
  hosts->dropClosed();
  auto& all = hosts->mailboxes;
  if (all.empty()) throw std::runtime_error("every JavaScript thread that loaded pmc-bridge has ended");
  auto own =
      std::find_if(all.begin(), all.end(), [](const auto& mailbox) { return mailbox->thread()->waitsForThisThread(); });
  return own == all.end() ? all.front() : *own;
}

}  // namespace

void offerJsRoot(const std::shared_ptr<Mailbox>& mailbox) {
  std::lock_guard lock(hosts->mutex);
  hosts->dropClosed();
  hosts->mailboxes.push_back(mailbox);
}

py::Ref jsRoot() { return py::objectFor(std::make_shared<JsObject>(chooseHost(), kNoObject, 0, "root")); }

}  // namespace pmc::node
