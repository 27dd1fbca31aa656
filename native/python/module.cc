#include "python/module.h"

#include "python/addons.h"
#include "python/arenas.h"
#include "python/arrays.h"
#include "python/arrow/capsules.h"
#include "python/containers.h"
#include "python/datetimes.h"
#include "python/formats.h"
#include "python/references.h"
#include "python/rules.h"
#include "python/text.h"
#include "python/transport.h"
#include "python/worker_process.h"

namespace pmc::py {

Ref createModule() {
  constexpr int kStableAbi = 3;
  static PyModuleDef definition{.m_name = "pmc._native"};
  Ref module = checked(PyModule_Create2(&definition, kStableAbi));
  learnTextLayout();
  addAddons(module.get());
  addArenas(module.get());
  addArrays(module.get());
  addArrow(module.get());
  addContainers(module.get());
  addDatetimes(module.get());
  addFormats(module.get());
  addReferences(module.get());
  addRules(module.get());
  addTransport(module.get());
  addWorkerProcess(module.get());
  return module;
}

}  // namespace pmc::py
