#pragma once

#include <functional>
#include <memory>

// The end of the process: Python's files are closed, and neither the GIL nor a busy library can hold it up.
namespace pmc::node {

class Mailbox;

// False when a long C call keeps the GIL for 2 s. Once one has, later checks are brief.
bool gilComesFreeForExit();

// Runs `finalize`, which does not throw. The process ends with `status` if that gets stuck.
void finalizeOrExit(int status, const std::function<void()>& finalize);

// JavaScript has run for the last time, and Node is about to wait for its workers.
void beginExit(int status, std::shared_ptr<Mailbox> mailbox);

// Counts the worker threads that have used Python, and so may be stuck in it.
void countWorker(int change);

}  // namespace pmc::node
