#pragma once

// For a worker of the pool. posix_worker_process.cc and windows_worker_process.cc implement it.
namespace pmc::os {

// Makes the processes that this one starts end when it does, however that happens.
void bindSubprocesses();

}  // namespace pmc::os
