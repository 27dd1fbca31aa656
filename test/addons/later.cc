// An addon from the future: its headers say that they need the next version of the table.

#include <pmc/c_api.h>
#undef PMC_API_VERSION
#define PMC_API_VERSION 1000
#include <pmc/node.h>

NAPI_MODULE_INIT() {
  return pmc::guardNode(env, [&] {
    pmc::connectNode(env);
    return exports;
  });
}
