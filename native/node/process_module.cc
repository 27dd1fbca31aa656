#include "node/process_module.h"

#include "node/interrupts.h"
#include "node/native_work.h"
#include "os/linking.h"
#include "os/process.h"
#include "os/signals.h"
#include "python/binding.h"

namespace pmc::node {
namespace {

using namespace py;

std::string bytesOf(PyObject* bytes) {
  Buffer buffer(bytes);
  return {static_cast<const char*>(buffer.view().buf), buffer.bytes().size()};
}

Ref bytesFor(const std::string& content) {
  return checked(PyBytes_FromStringAndSize(content.data(), static_cast<Py_ssize_t>(content.size())));
}

Ref listOfBytes(const std::vector<std::string>& contents) {
  Ref list = checked(PyList_New(0));
  for (const std::string& content : contents) check(PyList_Append(list.get(), bytesFor(content).get()));
  return list;
}

Ref handleOnThisThread(Args args) {
  os::handleOnThisThread(static_cast<int>(intOf(args[0])));
  return none();
}

Ref saveInterruptHandler(Args) {
  os::saveInterruptHandler();
  return none();
}

Ref restoreInterruptHandler(Args) {
  os::restoreInterruptHandler();
  return none();
}

Ref callIsInterrupted(Args) { return newInt(isCallInterrupted()); }

// With the GIL held throughout, as Python's own import holds it.
Ref loadIsolated(Args args) {
  os::loadIsolated(bytesOf(args[0]), static_cast<int>(intOf(args[1])));
  return none();
}

Ref librariesNotIsolated(Args) { return listOfBytes(os::librariesNotIsolated()); }

Ref environmentVariable(Args args) {
  std::string name = bytesOf(args[0]);
  bool isName = name.find_first_of(std::string_view("=\0", 2)) == std::string::npos;
  std::optional<std::string> value = isName ? os::environmentVariable(name) : std::nullopt;
  return value ? bytesFor(*value) : none();
}

Ref environmentNames(Args) { return listOfBytes(os::environmentNames()); }

Ref waitForBlas(Args) {
  awaitBlas();
  return none();
}

}  // namespace

Ref createProcessModule() {
  constexpr int kStableAbi = 3;
  static PyModuleDef definition{.m_name = "pmc._process"};
  Ref module = checked(PyModule_Create2(&definition, kStableAbi));
  addFunction<handleOnThisThread>(module.get(), "handle_on_this_thread");
  addFunction<loadIsolated>(module.get(), "load_isolated");
  addFunction<librariesNotIsolated>(module.get(), "libraries_not_isolated");
  addFunction<environmentVariable>(module.get(), "environment_variable");
  addFunction<environmentNames>(module.get(), "environment_names");
  addFunction<waitForBlas>(module.get(), "wait_for_blas");
  addFunction<saveInterruptHandler>(module.get(), "save_interrupt_handler");
  addFunction<restoreInterruptHandler>(module.get(), "restore_interrupt_handler");
  addFunction<callIsInterrupted>(module.get(), "is_call_interrupted");
  return module;
}

}  // namespace pmc::node
