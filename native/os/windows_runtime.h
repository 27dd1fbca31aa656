#pragma once

#include <signal.h>
#include <windows.h>

namespace pmc::os {

using SignalHandler = void (*)(int);

// `signal` of the C runtime that Python uses. Visual Studio links the addon to a copy with a table of its own.
inline SignalHandler setPythonsSignalHandler(int number, SignalHandler handler) {
  HMODULE shared = GetModuleHandleA("ucrtbase.dll");
  auto* found = shared ? reinterpret_cast<void*>(GetProcAddress(shared, "signal")) : nullptr;
  return (found ? reinterpret_cast<decltype(&signal)>(found) : signal)(number, handler);
}

}  // namespace pmc::os
