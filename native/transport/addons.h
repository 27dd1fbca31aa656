#pragma once

#include "core/addons/api.h"
#include "core/addons/objects.h"
#include "os/modules.h"
#include "transport/segment.h"

namespace pmc {

// Gives the C API what it needs of the operating system.
inline void offerSystemToAddons() {
  addons::keepModuleLoaded = os::keepLoaded;
  addons::allocateShared = [](DType dtype, std::vector<size_t> shape) {
    return transport::Segment::allocate(transport::Segment::Kind::SharedVector, dtype, std::move(shape));
  };
}

}  // namespace pmc
