#include "node/host_module.h"

#include <stdexcept>

#include "node/environment.h"
#include "node/interpreter.h"
#include "node/interruption.h"
#include "node/job.h"
#include "node/js_object.h"
#include "node/js_root.h"
#include "node/watch.h"
#include "python/binding.h"

namespace pmc::node {
namespace {

using namespace py;

Ref complete(Args args) {
  Boxed<std::shared_ptr<Job>>::of(args[0])->complete(args[1], args[2]);
  return none();
}

Ref interrupt(Args args) {
  auto isStillWanted = [&] { return call(args[1]).get() == Py_True; };
  return newBool(tryToInterrupt(static_cast<unsigned long>(intOf(args[0])), isStillWanted));
}

Ref root(Args) { return jsRoot(); }

Ref flushLater(Args) {
  flushOutputLater();
  return none();
}

Ref objectKey(Args args) {
  const auto& object = static_cast<JsObject&>(*remoteOf(args[0]));
  return newInt(int64_t{object.held().mailbox().serial()} << 44 ^ object.key());
}

Ref watch(Args args) {
  const auto& thread = static_cast<JsObject&>(*remoteOf(args[0])).held().mailbox().thread();
  if (thread->waitsForThisThread()) {
    throw std::runtime_error(
        "deadlock: a promise cannot settle during a synchronous call to Python. Make the call through python.async()");
  }
  return Boxed<Watch>::make(Watch(thread));
}

Ref checkWatch(Args args) {
  Boxed<Watch>::of(args[0]).check(Watch::For::Promise);
  return none();
}

}  // namespace

Ref createHostModule() {
  constexpr int kStableAbi = 3;
  static PyModuleDef definition{.m_name = "pmc._host"};
  Ref module = checked(PyModule_Create2(&definition, kStableAbi));
  Boxed<std::shared_ptr<Job>>::define(module.get(), "pmc._host.Job");
  Boxed<Watch>::define(module.get(), "pmc._host.Watch");
  addFunction<complete>(module.get(), "complete");
  addFunction<interrupt>(module.get(), "interrupt");
  addFunction<root>(module.get(), "js_root");
  addFunction<flushLater>(module.get(), "flush_later");
  addFunction<objectKey>(module.get(), "object_key");
  addFunction<watch>(module.get(), "watch");
  addFunction<checkWatch>(module.get(), "check");
  return module;
}

}  // namespace pmc::node
