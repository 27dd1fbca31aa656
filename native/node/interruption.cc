#include "node/interruption.h"

#include "python/objects.h"

namespace pmc::node {
namespace {

using namespace py;

Imported abortedClass("pmc._bridge.errors", "Aborted");
Imported canInterrupt("pmc._bridge.aborts", "can_interrupt");
Imported isImporting("pmc._bridge.aborts", "is_importing");
Imported currentFrames("sys", "_current_frames");

}  // namespace

// Runs no Python code, and so keeps the GIL.
Ref innermostFrame(unsigned long thread) {
  Ref id = checked(PyLong_FromUnsignedLong(thread));
  return call(attribute(currentFrames().get(), "get").get(), {id.get()});
}

bool tryToInterrupt(unsigned long thread, const std::function<bool()>& isStillWanted) {
  PyObject* exception = abortedClass.get();
  Ref frame = innermostFrame(thread);
  if (canInterrupt(frame.get()).get() != Py_True || !isStillWanted()) return false;
  // Those were Python code, during which the thread may have moved on.
  if (innermostFrame(thread).get() != frame.get()) return false;
  PyThreadState_SetAsyncExc(thread, exception);
  return true;
}

void interruptSelf() {
  // One that is on its way would land in the check.
  PyThreadState_SetAsyncExc(PyThread_get_thread_ident(), nullptr);
  if (isImporting().get() == Py_True) return;
  PyErr_SetObject(abortedClass.get(), Py_None);
  throw Raised();
}

}  // namespace pmc::node
