#include "os/program.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace pmc::os {
namespace {

const char kInThisLibrary = 0;

}  // namespace

#ifdef _WIN32

void* findInProgram(const char* symbol) {
  return reinterpret_cast<void*>(GetProcAddress(GetModuleHandleA(nullptr), symbol));
}

void pinThisLibrary() {
  HMODULE module;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN, &kInThisLibrary, &module);
}

#else

void* findInProgram(const char* symbol) { return dlsym(RTLD_DEFAULT, symbol); }

void pinThisLibrary() {
  Dl_info library;
  if (dladdr(&kInThisLibrary, &library)) dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
}

#endif

}  // namespace pmc::os
