#include "os/modules.h"

#ifdef _WIN32

#include <windows.h>

void pmc::os::keepLoaded(const void* address) {
  HMODULE module;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     static_cast<LPCWSTR>(address), &module);
}

#else

#include <dlfcn.h>

void pmc::os::keepLoaded(const void* address) {
  Dl_info found;
  // The handle is never closed.
  if (dladdr(address, &found) && found.dli_fname) dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
}

#endif
