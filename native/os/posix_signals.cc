#ifndef _WIN32

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>

#include "os/os.h"
#include "os/signals.h"

namespace pmc::os {
namespace {

using Handler = void (*)(int);

std::atomic<pthread_t> handlingThread;
std::atomic<Handler> forwardedHandlers[NSIG];

void forward(int signal) {
  int savedErrno = errno;
  if (isForkedChild() || pthread_equal(pthread_self(), handlingThread)) {
    forwardedHandlers[signal].load()(signal);
  } else {
    pthread_kill(handlingThread, signal);
  }
  errno = savedErrno;
}

struct Interception {
  bool (*wants)() = nullptr;
  Handler next = nullptr;
  pthread_t thread{};
  int pipe[2] = {-1, -1};                    // from the signal handler to the thread that may wait
  std::atomic<void (*)()> action = nullptr;  // while the signal on its way is that of runAsInterrupt
} interception;

struct sigaction savedInterruptHandler;

void intercept(int signal) {
  int savedErrno = errno;
  if (auto action =
          pthread_equal(pthread_self(), interception.thread) ? interception.action.exchange(nullptr) : nullptr) {
    action();
  } else if (!interception.wants() || write(interception.pipe[1], "", 1) != 1) {
    interception.next(signal);
  }
  errno = savedErrno;
}

bool startIntercepting(bool (*takes)()) {
  if (pipe(interception.pipe) != 0) return false;
  for (int end : interception.pipe) fcntl(end, F_SETFD, FD_CLOEXEC);
  fcntl(interception.pipe[1], F_SETFL, O_NONBLOCK);
  startThread([takes] {
    // libuv's handler takes a lock, so it must not be interrupted by itself.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    for (char byte; read(interception.pipe[0], &byte, 1) == 1 || errno == EINTR;) {
      if (!takes()) interception.next(SIGINT);
    }
  });
  return true;
}

bool isPlainFunction(const struct sigaction& action) {
  return !(action.sa_flags & SA_SIGINFO) && action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN;
}

}  // namespace

void handleOnThisThread(int signal) {
  struct sigaction action{};
  if (sigaction(signal, nullptr, &action) != 0 || !isPlainFunction(action) || action.sa_handler == forward) return;
  handlingThread = pthread_self();
  forwardedHandlers[signal] = action.sa_handler;
  action.sa_handler = forward;
  sigaction(signal, &action, nullptr);
}

void interceptInterrupts(bool (*wants)(), bool (*takes)()) {
  struct sigaction action{};
  if (sigaction(SIGINT, nullptr, &action) != 0 || !isPlainFunction(action)) return;
  if (!interception.next && startIntercepting(takes)) {
    interception.wants = wants;
    interception.next = action.sa_handler;
    interception.thread = pthread_self();
  }
  if (action.sa_handler != interception.next) return;
  action.sa_handler = intercept;
  action.sa_flags &= ~SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
}

void runAsInterrupt(void (*action)()) {
  struct sigaction current{};
  if (sigaction(SIGINT, nullptr, &current) != 0 || current.sa_handler == SIG_DFL) return;
  interception.action = action;
  pthread_kill(interception.thread, SIGINT);
}

void saveInterruptHandler() { sigaction(SIGINT, nullptr, &savedInterruptHandler); }

void restoreInterruptHandler() { sigaction(SIGINT, &savedInterruptHandler, nullptr); }

void dropHostHandlers() {
  for (int number : {SIGINT, SIGTERM}) {
    struct sigaction action{};
    sigaction(number, nullptr, &action);
    if (action.sa_handler != SIG_IGN && action.sa_handler != forward) signal(number, SIG_DFL);
  }
}

}  // namespace pmc::os

#endif
