#ifndef _WIN32

#include <unistd.h>

#include <csignal>

#include "os/worker_process.h"

namespace pmc::os {

// ts/pool/group.ts ends the group, or exitWhenClosed if Node has gone. It is no new session, which Linux would schedule
// apart from Node's: on a busy machine each call then took twice as long.
void bindSubprocesses() {
  // A group in the background is otherwise stopped when it uses the terminal.
  std::signal(SIGTTIN, SIG_IGN);
  std::signal(SIGTTOU, SIG_IGN);
  setpgid(0, 0);
}

}  // namespace pmc::os

#endif
