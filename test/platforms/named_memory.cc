// The shared memory of macOS, run on Linux, where /dev/shm shows what is left. It prints what it finds.

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <functional>
#include <iostream>
#include <thread>
#include <vector>

#include "core/error.h"
#include "os/os.h"
#include "os/shared_memory.h"

using pmc::os::SharedMemory;

void pmc::os::startThread(std::function<void()> body) { std::thread(std::move(body)).detach(); }

namespace {

size_t namesOf(pid_t process) {
  size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator("/dev/shm"))
    count += entry.path().filename().string().starts_with("pmc-" + std::to_string(process) + "-");
  return count;
}

// Of many, only the last stays: far from the first name.
void leaveOne() {
  static auto& all = *new std::vector<std::unique_ptr<SharedMemory>>(1000);
  for (auto& memory : all) memory = SharedMemory::create(8);
  all.erase(all.begin(), all.end() - 1);
}

pid_t inChild(const std::function<void()>& body) {
  pid_t child = fork();
  if (child == 0) {
    body();
    _exit(0);
  }
  waitpid(child, nullptr, 0);
  return child;
}

void killedWithWorker() {
  int done[2];
  if (pipe(done) != 0) std::abort();
  pid_t parent = inChild([] {
    int lifeline[2], ready[2];
    char byte = 0;
    if (pipe(lifeline) != 0 || pipe(ready) != 0) std::abort();
    leaveOne();
    if (fork() == 0) {
      close(lifeline[1]);
      pmc::os::exitWhenClosed(lifeline[0]);
      if (write(ready[1], &byte, 1) == 1) pause();
    }
    if (read(ready[0], &byte, 1) == 1) raise(SIGKILL);
  });
  close(done[1]);
  char byte;
  if (read(done[0], &byte, 1) == 0) std::cout << "killed with a worker " << namesOf(parent) << std::endl;
}

}  // namespace

int main() {
  rlimit few{64, 64};
  setrlimit(RLIMIT_NOFILE, &few);

  auto made = SharedMemory::create(100);
  std::string address = made->address();
  auto opened = SharedMemory::open(address, 100);
  *static_cast<char*>(made->data()) = 'x';
  inChild([&] { made = nullptr; });
  std::cout << "after a fork's child " << *static_cast<char*>(SharedMemory::open(address, 100)->data()) << std::endl;
  made = nullptr;
  std::cout << "still mapped " << *static_cast<char*>(opened->data()) << std::endl;
  try {
    SharedMemory::open(address, 100);
  } catch (const pmc::Error& error) {
    std::cout << error.what() << std::endl;
  }
  std::cout << "new address " << (SharedMemory::create(100)->address() != address) << std::endl;

  pid_t exited = inChild([] {
    leaveOne();
    std::exit(0);
  });
  std::cout << "exited " << namesOf(exited) << std::endl;

  pid_t killed = inChild([] {
    leaveOne();
    raise(SIGKILL);
  });
  bool hadLeft = namesOf(killed) > 0;
  SharedMemory::removeLeftBy(killed);
  std::cout << "killed " << hadLeft << " then " << namesOf(killed) << std::endl;

  killedWithWorker();
}
