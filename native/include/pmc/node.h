#pragma once

// Containers in a Node addon. Only Node-API is used, and node-addon-api's Env and Value convert to its types.
// These functions run on the JavaScript thread of `env`.

#include <node_api.h>

#include "pmc.h"

namespace pmc {
inline namespace v1 {

// Call it when the addon loads. JavaScript must have called prepareAddons() on this thread by then.
inline void connectNode(napi_env env) {
  napi_value global, offer, external;
  napi_valuetype type = napi_undefined;
  void* table = nullptr;
  if (napi_get_global(env, &global) != napi_ok ||
      napi_get_named_property(env, global, PMC_NODE_GLOBAL, &offer) != napi_ok ||
      napi_typeof(env, offer, &type) != napi_ok || type != napi_object ||
      napi_get_named_property(env, offer, "table", &external) != napi_ok ||
      napi_get_value_external(env, external, &table) != napi_ok) {
    throw Error("expected a call of pmc-bridge's prepareAddons() before this addon loads, found none", Error::Other);
  }
  detail::connect(*static_cast<const pmc_api*>(table));
}

// A further holder of a PMC. With <PMCC>, of a PMC or a PMCC.
template <typename Holder = PMC>
Holder fromNode(napi_env env, napi_value value) {
  return detail::taken<Holder>(PMC(detail::api().from_node, env, value));
}

inline napi_value toNode(napi_env env, const PMC& container) {
  void* value = nullptr;
  detail::check(detail::api().to_node(env, container.handle(), &value));
  return static_cast<napi_value>(value);
}

inline napi_value toNode(napi_env env, const PMCC& container) {
  return toNode(env, PMC(detail::api().hold, container.handle(), PMC_CONST));
}

// Runs the body of a function that JavaScript calls, and turns a std::exception into a JavaScript one.
template <typename Body>
napi_value guardNode(napi_env env, Body&& body) {
  try {
    return body();
#if defined(SRC_NAPI_H_) && (defined(NAPI_CPP_EXCEPTIONS) || defined(NODE_ADDON_API_CPP_EXCEPTIONS))
  } catch (const Napi::Error& error) {  // of node-addon-api, if that was included first
    error.ThrowAsJavaScriptException();
    return nullptr;
#endif
  } catch (const std::exception& error) {
    bool isPending = false;
    if (napi_is_exception_pending(env, &isPending) != napi_ok || isPending) return nullptr;
    uint32_t kind = detail::currentError()->kind;
    auto* raise = kind == Error::Type    ? napi_throw_type_error
                  : kind == Error::Range ? napi_throw_range_error
                                         : napi_throw_error;
    raise(env, nullptr, error.what());
    return nullptr;
  }
}

}  // namespace v1
}  // namespace pmc
