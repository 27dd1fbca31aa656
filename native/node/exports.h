#pragma once

#include <napi.h>

#include "core/error.h"
#include "node/environment.h"

namespace pmc::node {

// A TypeError, RangeError or SyntaxError with `problem` and `path`, which ts/values/errors.ts can extend.
Napi::Error toJavaScript(Napi::Env env, const Error& error);

// The functions that one Environment offers to JavaScript. ts/native.ts declares them.
class Exports {
 public:
  using Function = Napi::Value (*)(Environment&, const Napi::CallbackInfo&);

  explicit Exports(Environment& environment)
      : environment_(environment), object_(Napi::Object::New(environment.env())) {}

  // An empty result is `undefined`.
  template <Function Body>
  void add(const char* name) {
    object_.Set(name, Napi::Function::New<guarded<Body>>(environment_.env(), name, &environment_));
  }

  Napi::Object object() const { return object_; }

 private:
  template <Function Body>
  static Napi::Value guarded(const Napi::CallbackInfo& info) {
    try {
      return Body(Environment::of(info), info);
    } catch (const Napi::Error&) {
      throw;
    } catch (const Error& error) {
      throw toJavaScript(info.Env(), error);
    } catch (const std::exception& error) {
      throw Napi::Error::New(info.Env(), error.what());
    }
  }

  Environment& environment_;
  Napi::Object object_;
};

inline uint32_t uintOf(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }

void addPorts(Exports& exports);
void addCopies(Exports& exports);
void addCalls(Exports& exports);
void addProcess(Exports& exports);
void addCycles(Exports& exports);
void addContainers(Exports& exports);
void addViews(Exports& exports);
void addTransport(Exports& exports);

}  // namespace pmc::node
