#ifdef _WIN32

#include <io.h>
#include <windows.h>

#include <algorithm>
#include <atomic>
#include <random>

#include "core/error.h"
#include "os/os.h"
#include "os/shared_memory.h"

namespace pmc::os {
namespace {

struct Close {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, Close>;

Error failed() {
  return Error("cannot map shared memory: Windows error " + std::to_string(GetLastError()), ErrorKind::Range);
}

// The name lasts as long as any handle, and the memory as long as any view.
class View final : public SharedMemory {
 public:
  View(std::string address, Handle mapping, size_t size)
      : SharedMemory(std::move(address)),
        mapping_(std::move(mapping)),
        data_(MapViewOfFile(mapping_.get(), FILE_MAP_ALL_ACCESS, 0, 0, std::max<size_t>(size, 1))) {
    if (!data_) throw failed();
  }
  ~View() override { UnmapViewOfFile(data_); }

  void* data() const override { return data_; }

 private:
  Handle mapping_;
  void* data_;
};

std::string newAddress() {
  // The random part, because what an earlier process of this number gave away may still be in use.
  static const unsigned process = std::random_device()();
  static std::atomic<uint64_t> last = 0;
  return "Local\\pmc-" + std::to_string(GetCurrentProcessId()) + "-" + std::to_string(process) + "-" +
         std::to_string(++last);
}

}  // namespace

std::unique_ptr<SharedMemory> SharedMemory::create(size_t size) {
  std::string address = newAddress();
  uint64_t length = std::max<size_t>(size, 1);
  Handle mapping(CreateFileMappingA(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE, static_cast<DWORD>(length >> 32),
                                    static_cast<DWORD>(length), address.c_str()));
  if (!mapping || GetLastError() == ERROR_ALREADY_EXISTS) throw failed();
  return std::make_unique<View>(std::move(address), std::move(mapping), size);
}

std::unique_ptr<SharedMemory> SharedMemory::createToGive(size_t size) {
  try {
    return create(size);
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<SharedMemory> SharedMemory::open(const std::string& address, size_t size) {
  Handle mapping(OpenFileMappingA(FILE_MAP_ALL_ACCESS, FALSE, address.c_str()));
  if (!mapping && GetLastError() == ERROR_FILE_NOT_FOUND)
    throw Error("expected shared memory that its process still keeps, found it gone");
  if (!mapping) throw failed();
  return std::make_unique<View>(address, std::move(mapping), size);
}

void SharedMemory::removeLeftBy(int) {}

void exitWhenClosed(int descriptor) {
  startThread([descriptor] {
    char ignored;
    while (_read(descriptor, &ignored, 1) > 0) continue;
    TerminateProcess(GetCurrentProcess(), 1);
  });
}

}  // namespace pmc::os

#endif
