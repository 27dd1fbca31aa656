#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "core/container/container.h"

namespace pmc {

// Containers to use again, such as the buffers of a pipeline.
class PMCPool {
 public:
  void append(PMC member) {
    std::lock_guard lock(mutex_);
    members_.push_back(std::move(member));
  }

  // A member that nobody else holds.
  std::optional<PMC> get() {
    std::lock_guard lock(mutex_);
    for (const PMC& member : members_) {
      if (member.unique()) return member;
    }
    return std::nullopt;
  }

  size_t size() const {
    std::lock_guard lock(mutex_);
    return members_.size();
  }

 private:
  mutable std::mutex mutex_;
  std::vector<PMC> members_;
};

}  // namespace pmc
