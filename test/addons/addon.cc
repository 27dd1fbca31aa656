#include <pmc/node.h>

#include "operations.h"

namespace {

struct Arguments {
  Arguments(napi_env env, napi_callback_info info) {
    size_t count = 2;
    napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  }
  napi_value values[2];
};

// (operation, container)
napi_value call(napi_env env, napi_callback_info info) {
  return pmc::guardNode(env, [&] {
    Arguments arguments(env, info);
    char operation[32] = "";
    napi_get_value_string_utf8(env, arguments.values[0], operation, sizeof operation, nullptr);
    return pmc::toNode(env, run(operation, pmc::fromNode(env, arguments.values[1])));
  });
}

napi_value intern(napi_env env, napi_callback_info info) {
  return pmc::guardNode(
      env, [&] { return pmc::toNode(env, pmc::fromNode<pmc::PMCC>(env, Arguments(env, info).values[0]).intern()); });
}

}  // namespace

NAPI_MODULE_INIT() {
  return pmc::guardNode(env, [&] {
    pmc::connectNode(env);
    registerTypes();
    napi_property_descriptor functions[] = {
        {"run", nullptr, call, nullptr, nullptr, nullptr, napi_enumerable, nullptr},
        {"intern", nullptr, intern, nullptr, nullptr, nullptr, napi_enumerable, nullptr},
    };
    napi_define_properties(env, exports, 2, functions);
    return exports;
  });
}
