#pragma once

#include <memory>

#include "core/array.h"
#include "node/mailbox.h"

namespace pmc::node {

// What a JavaScript buffer over native memory keeps alive. The collector may drop it on any thread.
class Lease {
 public:
  // Counted among the shared arrays of `mailbox`, if there is one.
  Lease(std::shared_ptr<Block> owner, std::shared_ptr<Mailbox> mailbox)
      : owner_(std::move(owner)), mailbox_(std::move(mailbox)) {
    if (mailbox_) mailbox_->sharedArrays++;
  }
  Lease(Lease&&) = default;
  ~Lease() {
    if (mailbox_) mailbox_->sharedArrays--;
  }

  const std::shared_ptr<Block>& owner() const { return owner_; }

 private:
  std::shared_ptr<Block> owner_;
  std::shared_ptr<Mailbox> mailbox_;
};

}  // namespace pmc::node
