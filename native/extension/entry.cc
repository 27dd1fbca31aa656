// The entry point of the extension that plain Python loads. Inside Node the addon supplies the module instead.

#include <cstdio>

#include "core/array.h"
#include "python/binding.h"
#include "python/module.h"

#ifdef _WIN32
#define PMC_EXPORT __declspec(dllexport)
#else
#define PMC_EXPORT __attribute__((visibility("default")))
#endif

namespace pmc::py {
namespace {

// For what is dropped when no call into the module follows.
void releaseSoon() {
  auto release = [](void*) {
    releaseQueued();
    return 0;
  };
  if (Py_IsInitialized()) Py_AddPendingCall(release, nullptr);
}

}  // namespace

extern "C" PMC_EXPORT PyObject* PyInit__extension() {
  try {
    loadApi(os::Library::hostPython());
  } catch (const Error& error) {
    // There is no API to raise an exception with. Python reports the null as a SystemError.
    std::fprintf(stderr, "pmc: %s\n", error.what());
    return nullptr;
  }
  onQueuedRelease(releaseSoon);
  adviseOnBlocks = os::preferHugePages;
  return guarded(createModule);
}

}  // namespace pmc::py
