// The whole native surface. Each load of the package calls `open` for functions and state of its own.

#include "node/addons.h"
#include "node/exports.h"
#include "node/formats.h"
#include "node/js_memory.h"
#include "node/js_root.h"

namespace pmc::node {
namespace {

Napi::Value open(const Napi::CallbackInfo& info) {
  Environment::Host host{info[1].As<Napi::Boolean>(), info[2].As<Napi::Boolean>()};
  Environment& environment = Environment::create(info[0].As<Napi::Function>(), host);
  offerJsRoot(environment.mailbox());
  Exports exports(environment);
  addPorts(exports);
  addAddons(exports);
  addCopies(exports);
  addCalls(exports);
  addProcess(exports);
  addCycles(exports);
  addFormats(exports);
  addContainers(exports);
  addViews(exports);
  addTransport(exports);
  return exports.object();
}

Napi::Value prepareMemory(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), chooseMemory(info[0].As<Napi::Boolean>()));
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("prepareMemory", Napi::Function::New<prepareMemory>(env, "prepareMemory"));
  exports.Set("open", Napi::Function::New<open>(env, "open"));
  return exports;
}

}  // namespace

Napi::Error toJavaScript(Napi::Env env, const Error& error) {
  const char* name = error.kind() == ErrorKind::Type    ? "TypeError"
                     : error.kind() == ErrorKind::Range ? "RangeError"
                                                        : "SyntaxError";
  Napi::Object result = env.Global().Get(name).As<Napi::Function>().New({Napi::String::New(env, error.what())});
  result.DefineProperties({
      Napi::PropertyDescriptor::Value("problem", Napi::String::New(env, error.problem()), napi_default_method),
      Napi::PropertyDescriptor::Value("path", Napi::String::New(env, error.path()), napi_default_method),
  });
  return Napi::Error(env, result);
}

NODE_API_MODULE(pmc, initialize)

}  // namespace pmc::node
