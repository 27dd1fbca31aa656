#include "os/ticks.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <time.h>
#endif

namespace pmc::os {

uint64_t coarseMilliseconds() {
#if defined(_WIN32)
  return GetTickCount64();
#elif defined(__APPLE__)
  return clock_gettime_nsec_np(CLOCK_MONOTONIC_RAW_APPROX) / 1'000'000;
#else
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return static_cast<uint64_t>(now.tv_sec) * 1000 + static_cast<uint64_t>(now.tv_nsec) / 1'000'000;
#endif
}

}  // namespace pmc::os
