#pragma once

#include <pmc/pmc.h>

// What the camera knows of one frame.
struct Exposure {
  uint32_t index = 0;
  float noise = 0;
};

inline void registerExposure() {
  pmc::registerType<Exposure>("Exposure", pmc::field("index", &Exposure::index), pmc::field("noise", &Exposure::noise));
}
