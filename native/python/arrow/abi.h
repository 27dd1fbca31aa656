#pragma once

#include <cstdint>
#include <utility>

// The structures of Arrow's C data and stream interfaces, whose layout is frozen.
namespace pmc::py::arrow {

struct ArrowSchema {
  static constexpr const char* kCapsule = "arrow_schema";
  const char* format;
  const char* name;
  const char* metadata;
  int64_t flags;
  int64_t n_children;
  ArrowSchema** children;
  ArrowSchema* dictionary;
  void (*release)(ArrowSchema*);
  void* private_data;
};

struct ArrowArray {
  static constexpr const char* kCapsule = "arrow_array";
  int64_t length;
  int64_t null_count;
  int64_t offset;
  int64_t n_buffers;
  int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

struct ArrowArrayStream {
  static constexpr const char* kCapsule = "arrow_array_stream";
  int (*get_schema)(ArrowArrayStream*, ArrowSchema* out);
  int (*get_next)(ArrowArrayStream*, ArrowArray* out);
  const char* (*get_last_error)(ArrowArrayStream*);
  void (*release)(ArrowArrayStream*);
  void* private_data;
};

inline constexpr int64_t kNullable = 2;

// One of the three, released unless it has been moved on. The interface moves one by copying it and clearing `release`.
template <typename T>
struct Owned : T {
  Owned() : T{} {}
  explicit Owned(T& source) : T(source) { source.release = nullptr; }
  Owned(Owned&& other) noexcept : Owned(static_cast<T&>(other)) {}
  ~Owned() { reset(); }

  void reset() {
    if (this->release) this->release(this);
    this->release = nullptr;
  }
  void moveTo(T& target) {
    target = *this;
    this->release = nullptr;
  }
};

}  // namespace pmc::py::arrow
