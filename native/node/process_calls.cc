// What JavaScript asks about the process that it shares with Python.

#include "core/lasting.h"
#include "node/exit.h"
#include "node/exports.h"
#include "node/interpreter.h"
#include "node/interrupts.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

Lasting<Napi::FunctionReference> interruptListeners;

Napi::Value reserveMainThread(Environment&, const Info&) {
  reserveMainThreadForScript();
  return {};
}

Napi::Value workingDirectory(Environment&, const Info& info) {
  return Napi::String::New(info.Env(), os::workingDirectory());
}

Napi::Value withEnvironmentLocked(Environment&, const Info& info) {
  os::withEnvironmentLocked([&] { info[0].As<Napi::Function>().Call({}); });
  return {};
}

Napi::Value onInterrupt(Environment&, const Info& info) {
  if (info[0].IsFunction()) *interruptListeners = Napi::Persistent(info[0].As<Napi::Function>());
  setInterruptsHandled(info[0].IsFunction());
  return {};
}

Napi::Value countThisWorker(Environment& environment, const Info& info) {
  countWorker(1);
  napi_add_env_cleanup_hook(info.Env(), [](void*) { countWorker(-1); }, &environment);
  return {};
}

Napi::Value gilComesFree(Environment&, const Info& info) {
  return Napi::Boolean::New(info.Env(), gilComesFreeForExit());
}

Napi::Value stopThreadsAtExit(Environment&, const Info&) {
  holdGilAtExit(true);
  return {};
}

Napi::Value beginExitWith(Environment& environment, const Info& info) {
  int status = info[0].As<Napi::Number>().Int32Value();
  if (info[1].IsFunction()) finalizeOrExit(status, [&] { info[1].As<Napi::Function>().Call({}); });
  beginExit(status, environment.mailbox());
  return {};
}

}  // namespace

void runInterruptListeners() { interruptListeners->Call({}); }

void addProcess(Exports& exports) {
  noteJavaScriptThread();
  exports.add<onInterrupt>("onInterrupt");
  exports.add<reserveMainThread>("reserveMainThread");
  exports.add<workingDirectory>("workingDirectory");
  exports.add<withEnvironmentLocked>("withEnvironmentLocked");
  exports.add<countThisWorker>("countWorker");
  exports.add<gilComesFree>("gilComesFreeForExit");
  exports.add<stopThreadsAtExit>("stopThreadsAtExit");
  exports.add<beginExitWith>("beginExit");
}

}  // namespace pmc::node
