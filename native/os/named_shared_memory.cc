// shm_open, for macOS. A name outlives its process and no call lists the names, so they are numbered in a way that
// lets a survivor find them all: /pmc-PROCESS-SLOT, well within the 31 characters allowed. Slots come in runs, and the
// first of each run is an empty marker that stays until the process ends.
#if !defined(_WIN32) && (!defined(__linux__) || defined(PMC_NAMED_SHARED_MEMORY))

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <vector>

#include "core/lasting.h"
#include "os/posix_shared_memory.h"

namespace pmc::os {
namespace {

constexpr uint32_t kRun = 256;

std::string nameOf(int process, uint32_t slot) {
  return "/pmc-" + std::to_string(process) + "-" + std::to_string(slot);
}

int createNamed(const std::string& name) { return shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600); }

struct Slots {
  std::mutex mutex;
  pid_t process = 0;
  uint32_t next = 0;
  std::vector<uint32_t> freed;
  uint64_t lastSerial = 0;

  uint32_t take() {
    if (process != getpid()) {
      if (process == 0) std::atexit([] { SharedMemory::removeLeftBy(getpid()); });
      process = getpid();
      next = 0;
      freed.clear();
      // An earlier process may have had this number.
      SharedMemory::removeLeftBy(process);
    }
    if (!freed.empty()) {
      uint32_t slot = freed.back();
      freed.pop_back();
      return slot;
    }
    if (next % kRun == 0) {
      int marker = createNamed(nameOf(process, next));
      if (marker < 0 && errno != EEXIST) throw sharedMemoryError("create");
      if (marker >= 0) close(marker);
      next++;
    }
    return next++;
  }
};

Lasting<Slots> slots;

// A new, empty object, whose name goes with this.
class Name {
 public:
  Name() {
    std::lock_guard lock(slots->mutex);
    int number;
    // One that is taken was left by another user's process.
    do number = createNamed(nameOf(process_, slot_ = slots->take()));
    while (number < 0 && errno == EEXIST);
    if (number < 0) slots->freed.push_back(slot_);
    file = std::make_unique<Descriptor>(number, "create");
    address = nameOf(process_, slot_) + "#" + std::to_string(++slots->lastSerial);
  }
  ~Name() {
    if (process_ != getpid()) return;  // a fork's child
    shm_unlink(nameOf(process_, slot_).c_str());
    std::lock_guard lock(slots->mutex);
    slots->freed.push_back(slot_);
  }

  std::string address;
  std::unique_ptr<Descriptor> file;

 private:
  pid_t process_ = getpid();
  uint32_t slot_;
};

class NamedMemory final : public MappedMemory {
 public:
  NamedMemory(std::unique_ptr<Name> name, size_t size)
      : MappedMemory(name->address, *name->file, 0, size), name_(std::move(name)) {
    name_->file = nullptr;
  }

 private:
  std::unique_ptr<Name> name_;
};

}  // namespace

std::unique_ptr<SharedMemory> SharedMemory::create(size_t size) {
  auto name = std::make_unique<Name>();
  if (ftruncate(name->file->number(), static_cast<off_t>(std::max<size_t>(size, 1))) != 0)
    throw sharedMemoryError("size");
  return std::make_unique<NamedMemory>(std::move(name), size);
}

std::unique_ptr<SharedMemory> SharedMemory::createToGive(size_t size) {
  try {
    return create(size);
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<SharedMemory> SharedMemory::open(const std::string& address, size_t size) {
  int number = shm_open(address.substr(0, address.find('#')).c_str(), O_RDWR, 0);
  if (number < 0 && errno == ENOENT) throw sharedMemoryGone();
  Descriptor file(number, "open");
  struct stat status{};
  if (fstat(number, &status) != 0) throw sharedMemoryError("open");
  if (static_cast<size_t>(status.st_size) < size) throw sharedMemoryGone();
  return std::make_unique<MappedMemory>(address, file, 0, size);
}

void SharedMemory::removeLeftBy(int process) {
  auto exists = [&](uint32_t slot) {
    int number = shm_open(nameOf(process, slot).c_str(), O_RDONLY, 0);
    if (number < 0) return errno == EACCES;
    close(number);
    return true;
  };
  uint32_t end = 0;
  while (exists(end)) end += kRun;
  // From the last, so that one who is cut short leaves the rest to be found.
  while (end > 0) shm_unlink(nameOf(process, --end).c_str());
}

}  // namespace pmc::os

#endif
