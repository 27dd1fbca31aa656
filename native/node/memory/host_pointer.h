#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <utility>

// std::shared_ptr as Node's own C++ library lays it out: libstdc++ on Linux, libc++ on macOS and Microsoft's on
// Windows. A prebuilt addon carries another library, whose shared_ptr V8 could not read. Each layout is part of its
// library's stable ABI.
namespace pmc::node {

struct HostCounts;

struct HostMethods {
  using Method = void (*)(HostCounts*);
#if defined(_WIN32)
  Method endObject;
  Method endCounts;
  Method unused[2] = {};
#elif defined(__APPLE__) || defined(PMC_HOST_HAS_LIBCXX)
  Method destructors[2] = {};
  Method endObject;
  Method unused = nullptr;
  Method endCounts;
#else
  Method destructors[2] = {};
  Method endObject;
  Method endCounts;
  Method unused = nullptr;
#endif
};

struct HostCounts {
#if defined(__APPLE__) || defined(PMC_HOST_HAS_LIBCXX)
  using Count = long;
  static constexpr Count kOneHolder = 0;
#else
  using Count = int32_t;
  static constexpr Count kOneHolder = 1;
#endif

  const HostMethods* methods;
  std::atomic<Count> strong = kOneHolder;
  std::atomic<Count> weak = kOneHolder;
};

class HostPointer {
 public:
  HostPointer() = default;
  HostPointer(HostPointer&& other) noexcept
      : object_(std::exchange(other.object_, nullptr)), counts_(std::exchange(other.counts_, nullptr)) {}
  ~HostPointer() {
    if (!counts_ || counts_->strong.fetch_sub(1, std::memory_order_acq_rel) != HostCounts::kOneHolder) return;
    counts_->methods->endObject(counts_);
    if (counts_->weak.fetch_sub(1, std::memory_order_acq_rel) == HostCounts::kOneHolder) {
      counts_->methods->endCounts(counts_);
    }
  }

  // Points to `object`. What `args` make of an Owner lives until the last holder lets go, on any thread.
  template <typename Owner, typename... Args>
  static HostPointer owning(void* object, Args&&... args) {
    auto counts = std::make_unique<Owning<Owner>>(std::forward<Args>(args)...);
    HostPointer pointer;
    pointer.object_ = object;
    pointer.counts_ = counts.release();
    return pointer;
  }

  void* get() const { return object_; }

 private:
  template <typename Owner>
  struct Owning : HostCounts {
    template <typename... Args>
    explicit Owning(Args&&... args) : HostCounts{&kMethods}, owner{std::forward<Args>(args)...} {}
    ~Owning() {}

    static void endObject(HostCounts* self) { std::destroy_at(&static_cast<Owning*>(self)->owner); }
    static void endCounts(HostCounts* self) { std::unique_ptr<Owning>(static_cast<Owning*>(self)); }
    static constexpr HostMethods kMethods{.endObject = endObject, .endCounts = endCounts};

    union {
      Owner owner;
    };
  };

  void* object_ = nullptr;
  HostCounts* counts_ = nullptr;
};

}  // namespace pmc::node
