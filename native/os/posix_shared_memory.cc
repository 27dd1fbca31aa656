#ifndef _WIN32

#include "os/posix_shared_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "os/os.h"

namespace pmc::os {
namespace {

// A process that is killed closes its pipes a moment before its children get another parent.
[[maybe_unused]] bool hasEnded(pid_t parent) {
  for (int waited = 0; waited < 200 && getppid() == parent; waited++) usleep(1000);
  return getppid() != parent;
}

}  // namespace

Error sharedMemoryError(const char* action) {
  return Error(std::string("cannot ") + action + " shared memory: " + std::strerror(errno), ErrorKind::Range);
}

Error sharedMemoryGone() { return Error("expected shared memory that its process still keeps, found it gone"); }

Descriptor::Descriptor(int number, const char* action) : number_(number) {
  if (number < 0) throw sharedMemoryError(action);
}

Descriptor::~Descriptor() { close(number_); }

MappedMemory::MappedMemory(std::string address, const Descriptor& file, off_t offset, size_t size)
    : SharedMemory(std::move(address)),
      size_(std::max<size_t>(size, 1)),
      data_(mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_SHARED, file.number(), offset)) {
  if (data_ == MAP_FAILED) throw sharedMemoryError("map");
}

MappedMemory::~MappedMemory() { munmap(data_, size_); }

void exitWhenClosed(int descriptor) {
  [[maybe_unused]] pid_t parent = getppid();
  startThread([=] {
    // Node writes a byte as it exits, if no call is running.
    char sparesGroup = 0;
    while (read(descriptor, &sparesGroup, 1) != 0 && (errno == EINTR || errno == 0)) errno = 0;
#ifdef PMC_NAMED_SHARED_MEMORY
    if (hasEnded(parent)) SharedMemory::removeLeftBy(parent);
    SharedMemory::removeLeftBy(getpid());
#endif
    // A group that this process does not lead may be its parent's.
    if (!sparesGroup && getpgrp() == getpid()) kill(0, SIGTERM);
    _exit(1);
  });
}

}  // namespace pmc::os

#endif
