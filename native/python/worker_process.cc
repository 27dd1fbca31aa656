#include "python/worker_process.h"

#include "os/os.h"
#include "os/worker_process.h"
#include "python/binding.h"

namespace pmc::py {
namespace {

Ref bindSubprocesses(Args) {
  os::bindSubprocesses();
  return none();
}

Ref residentMemory(Args) { return newInt(static_cast<int64_t>(os::residentMemory())); }

}  // namespace

void addWorkerProcess(PyObject* module) {
  addFunction<bindSubprocesses>(module, "bind_subprocesses");
  addFunction<residentMemory>(module, "resident_memory");
}

}  // namespace pmc::py
