#ifdef _WIN32

#include <io.h>
#include <windows.h>

#include <random>

#include "core/error.h"
#include "os/os.h"
#include "os/shared_memory.h"

namespace pmc::os {
namespace {

Error failed() {
  return Error("cannot map shared memory: Windows error " + std::to_string(GetLastError()), ErrorKind::Range);
}

void* map(HANDLE mapping, size_t size) {
  void* data = MapViewOfFile(mapping, FILE_MAP_ALL_ACCESS, 0, 0, size);
  if (!data) throw failed();
  return data;
}

}  // namespace

std::unique_ptr<SharedMemory> SharedMemory::create(size_t size) {
  std::unique_ptr<SharedMemory> memory(new SharedMemory(size));
  memory->address_ =
      "Local\\pmc-" + std::to_string(GetCurrentProcessId()) + "-" + std::to_string(std::random_device()());
  HANDLE mapping = CreateFileMappingA(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE,
                                      static_cast<DWORD>(uint64_t{memory->size_} >> 32),
                                      static_cast<DWORD>(memory->size_), memory->address_.c_str());
  if (!mapping) throw failed();
  memory->handle_ = reinterpret_cast<intptr_t>(mapping);
  if (GetLastError() == ERROR_ALREADY_EXISTS) throw failed();
  memory->data_ = map(mapping, memory->size_);
  return memory;
}

std::unique_ptr<SharedMemory> SharedMemory::open(const std::string& address, size_t size) {
  std::unique_ptr<SharedMemory> memory(new SharedMemory(size));
  HANDLE mapping = OpenFileMappingA(FILE_MAP_ALL_ACCESS, FALSE, address.c_str());
  if (!mapping) throw failed();
  memory->handle_ = reinterpret_cast<intptr_t>(mapping);
  memory->address_ = address;
  memory->data_ = map(mapping, memory->size_);
  return memory;
}

SharedMemory::~SharedMemory() {
  if (data_) UnmapViewOfFile(data_);
  if (handle_ != -1) CloseHandle(reinterpret_cast<HANDLE>(handle_));
}

void exitWhenClosed(int descriptor) {
  startThread([descriptor] {
    char ignored;
    while (_read(descriptor, &ignored, 1) > 0) continue;
    TerminateProcess(GetCurrentProcess(), 1);
  });
}

}  // namespace pmc::os

#endif
