// Files with no name, which another process opens through /proc. Each takes a descriptor for as long as it can be
// opened, and a process may have few of those.
#if defined(__linux__) && !defined(PMC_NAMED_SHARED_MEMORY)

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <mutex>

#include "core/lasting.h"
#include "os/posix_shared_memory.h"

namespace pmc::os {
namespace {

// Memory runs out before descriptors do, at this size.
constexpr size_t kAlwaysWorthADescriptor = size_t{64} << 20;

using Count = std::atomic<size_t>;
Count filesToLend = 0, filesToGive = 0;
std::atomic<uint64_t> lastSerial = 0;

// Each of the two uses may take an eighth of the process's descriptors.
bool hasDescriptorToSpare(const Count& taken) {
  rlimit limit{};
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 && taken < std::min<rlim_t>(limit.rlim_cur / 8, 1024);
}

class File {
 public:
  explicit File(Count& count) : descriptor_(memfd_create("pmc-bridge", MFD_CLOEXEC), "create"), count_(count) {
    struct stat status{};
    if (fchmod(descriptor_.number(), 0600) != 0 || fstat(descriptor_.number(), &status) != 0)
      throw sharedMemoryError("create");
    // The inode tells this file from a later one with the same descriptor.
    path_ = "/proc/" + std::to_string(creator_) + "/fd/" + std::to_string(descriptor_.number()) + "#" +
            std::to_string(status.st_ino);
    count_++;
  }
  ~File() { count_--; }

  const Descriptor& descriptor() const { return descriptor_; }
  const std::string& path() const { return path_; }
  // A fork's child has the same file, and must leave it alone.
  bool isOurs() const { return creator_ == getpid(); }

  off_t end = 0;

 private:
  Descriptor descriptor_;
  Count& count_;
  pid_t creator_ = getpid();
  std::string path_;
};

// Whole pages, added at the end of a file.
class Part final : public MappedMemory {
 public:
  Part(std::shared_ptr<File> file, size_t size, bool isAlone)
      : MappedMemory(file->path() + "+" + std::to_string(file->end) + "." + std::to_string(++lastSerial),
                     file->descriptor(), file->end, size),
        file_(std::move(file)),
        start_(file_->end),
        isAlone_(isAlone) {
    auto page = static_cast<off_t>(sysconf(_SC_PAGESIZE));
    length_ = (static_cast<off_t>(std::max<size_t>(size, 1)) + page - 1) / page * page;
    if (ftruncate(file_->descriptor().number(), start_ + length_) != 0) throw sharedMemoryError("size");
    file_->end += length_;
  }
  ~Part() override {
    if (isAlone_ || !file_->isOurs()) return;
    fallocate(file_->descriptor().number(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, start_, length_);
  }

 private:
  std::shared_ptr<File> file_;
  off_t start_, length_;
  bool isAlone_;
};

// When descriptors are short, all further memory to lend is in one file, which has holes where some was freed.
struct Common {
  std::mutex mutex;
  std::weak_ptr<File> file;
};

Lasting<Common> common;

}  // namespace

std::unique_ptr<SharedMemory> SharedMemory::create(size_t size) {
  if (hasDescriptorToSpare(filesToLend)) return std::make_unique<Part>(std::make_shared<File>(filesToLend), size, true);
  std::lock_guard lock(common->mutex);
  auto file = common->file.lock();
  if (!file || !file->isOurs()) common->file = file = std::make_shared<File>(filesToLend);
  return std::make_unique<Part>(std::move(file), size, false);
}

std::unique_ptr<SharedMemory> SharedMemory::createToGive(size_t size) {
  if (size < kAlwaysWorthADescriptor && !hasDescriptorToSpare(filesToGive)) return nullptr;
  try {
    return std::make_unique<Part>(std::make_shared<File>(filesToGive), size, true);
  } catch (const Error&) {
    return nullptr;
  }
}

std::unique_ptr<SharedMemory> SharedMemory::open(const std::string& address, size_t size) {
  size_t mark = address.find('#');
  unsigned long long inode = 0, offset = 0;
  if (mark == address.npos || std::sscanf(address.c_str() + mark, "#%llu+%llu", &inode, &offset) != 2)
    throw Error("expected the address of shared memory, found " + address);
  int number = ::open(address.substr(0, mark).c_str(), O_RDWR | O_CLOEXEC);
  if (number < 0 && errno == ENOENT) throw sharedMemoryGone();
  Descriptor file(number, "open");
  struct stat status{};
  if (fstat(number, &status) != 0) throw sharedMemoryError("open");
  if (status.st_ino != inode || static_cast<size_t>(status.st_size) < offset + size) throw sharedMemoryGone();
  return std::make_unique<MappedMemory>(address, file, static_cast<off_t>(offset), size);
}

void SharedMemory::removeLeftBy(int) {}

}  // namespace pmc::os

#endif
