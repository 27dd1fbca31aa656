#pragma once

#include <cstdint>
#include <string>

#include "core/protocol.h"

namespace pmc {

class Writer;

// An object that crosses by reference. The last holder may let go on any thread, with or without the GIL.
class Foreign {
 public:
  Foreign(const Foreign&) = delete;
  Foreign& operator=(const Foreign&) = delete;
  virtual ~Foreign() = default;

  Origin origin() const { return origin_; }
  // Equal for two Foreigns of one origin exactly when they stand for the same object.
  virtual const void* identity() const = 0;
  // For messages: "a Python Thread object".
  virtual std::string describe() const = 0;
  // Writes the content for a place that cannot hold references, such as a file. False when there is no such form.
  virtual bool writeByValue(Writer&) const { return false; }

 protected:
  explicit Foreign(Origin origin) : origin_(origin) {}

 private:
  Origin origin_;
};

}  // namespace pmc
