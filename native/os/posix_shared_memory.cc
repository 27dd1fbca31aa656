#ifndef _WIN32

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <random>

#include "core/error.h"
#include "os/os.h"
#include "os/shared_memory.h"

namespace pmc::os {
namespace {

Error failed(const char* action) {
  return Error(std::string("cannot ") + action + " shared memory: " + std::strerror(errno), ErrorKind::Range);
}

void* map(int file, size_t size) {
  void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (data == MAP_FAILED) throw failed("map");
  return data;
}

}  // namespace

std::unique_ptr<SharedMemory> SharedMemory::create(size_t size) {
  std::unique_ptr<SharedMemory> memory(new SharedMemory(size));
#ifdef __linux__
  int file = memfd_create("pmc-bridge", MFD_CLOEXEC);
  memory->handle_ = file;
  struct stat status{};
  if (file < 0 || fchmod(file, 0600) != 0 || fstat(file, &status) != 0) throw failed("create");
  // The inode tells this memory from a later one with the same descriptor.
  memory->address_ =
      "/proc/" + std::to_string(getpid()) + "/fd/" + std::to_string(file) + "#" + std::to_string(status.st_ino);
#else
  std::string name = "/pmc-" + std::to_string(getpid()) + "-" + std::to_string(std::random_device()());
  int file = shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600);
  if (file < 0) throw failed("create");
  memory->handle_ = file;
  memory->address_ = name;
#endif
  if (ftruncate(file, static_cast<off_t>(memory->size_)) != 0) throw failed("size");
  memory->data_ = map(file, memory->size_);
  return memory;
}

std::unique_ptr<SharedMemory> SharedMemory::open(const std::string& address, size_t size) {
  std::unique_ptr<SharedMemory> memory(new SharedMemory(size));
  size_t mark = address.find('#');
#ifdef __linux__
  int file = ::open(address.substr(0, mark).c_str(), O_RDWR | O_CLOEXEC);
#else
  int file = shm_open(address.c_str(), O_RDWR, 0);
#endif
  if (file < 0) throw failed("open");
  struct Closer {
    int file;
    ~Closer() { close(file); }
  } closer{file};
  struct stat status{};
  if (fstat(file, &status) != 0) throw failed("open");
  if (static_cast<size_t>(status.st_size) < size ||
      (mark != address.npos && address.substr(mark + 1) != std::to_string(status.st_ino))) {
    throw Error("expected shared memory that its process still keeps, found it gone");
  }
  memory->data_ = map(file, memory->size_);
  memory->address_ = address;
  return memory;
}

SharedMemory::~SharedMemory() {
  if (data_) munmap(data_, size_);
  if (handle_ < 0) return;
  close(static_cast<int>(handle_));
#ifndef __linux__
  shm_unlink(address_.c_str());
#endif
}

void exitWhenClosed(int descriptor) {
  startThread([descriptor] {
    char ignored;
    while (read(descriptor, &ignored, 1) != 0 && (errno == EINTR || errno == 0)) errno = 0;
    _exit(1);
  });
}

}  // namespace pmc::os

#endif
