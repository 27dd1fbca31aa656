#pragma once

// For a worker of the pool. posix_worker_process.cc and windows_worker_process.cc implement it.
namespace pmc::os {

// Makes the processes that this one starts end when it does, however that happens: through a process
// group, which also spares them all the signals for Node's, or on Windows through a job object.
void bindSubprocesses();

}  // namespace pmc::os
