#pragma once

#include <new>

namespace pmc {

// A global that is never destroyed, because other threads may still use it while the process exits.
template <typename T>
class Lasting {
 public:
  Lasting() { new (storage_) T(); }
  T& operator*() { return *std::launder(reinterpret_cast<T*>(storage_)); }
  T* operator->() { return &**this; }

 private:
  alignas(T) unsigned char storage_[sizeof(T)];
};

}  // namespace pmc
