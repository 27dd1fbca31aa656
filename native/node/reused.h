#pragma once

#include <memory>
#include <vector>

namespace pmc::node {

// Borrows a T from this thread's spares, so that a small call allocates nothing. Calls nest, so there are several.
template <typename T>
class Reused {
 public:
  Reused() : spares_(spares()) {
    if (spares_.empty()) {
      item_ = std::make_unique<T>();
    } else {
      item_ = std::move(spares_.back());
      spares_.pop_back();
    }
  }
  Reused(const Reused&) = delete;
  Reused& operator=(const Reused&) = delete;
  ~Reused() {
    item_->clear();
    if (spares_.size() < kMostSpares) spares_.push_back(std::move(item_));
  }

  T& operator*() { return *item_; }
  T* operator->() { return item_.get(); }

 private:
  static constexpr size_t kMostSpares = 4;
  using Spares = std::vector<std::unique_ptr<T>>;

  static Spares& spares() {
    thread_local Spares spares;
    return spares;
  }

  Spares& spares_;
  std::unique_ptr<T> item_;
};

}  // namespace pmc::node
