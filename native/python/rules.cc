#include "python/rules.h"

#include <unordered_map>

#include "core/lasting.h"
#include "python/binding.h"

namespace pmc::py {
namespace {

// The cache keeps its classes alive, and programs can make classes without end.
constexpr size_t kCacheLimit = 1024;

struct Cached {
  Ref type;
  Rule rule;
};
using Cache = std::unordered_map<PyObject*, Cached>;

Lasting<Cache> caches[2];
Imported classify("pmc._convert.rules", "classify");

// Releasing a class can run Python code, which must find the cache in order.
void empty(Cache& cache) { Cache().swap(cache); }

Ref forget(Args) {
  forgetRules();
  return none();
}

}  // namespace

void forgetRules() {
  for (auto& cache : caches) empty(*cache);
}

Rule ruleFor(PyObject* type, bool eager) {
  Cache& cache = *caches[eager];
  if (auto found = cache.find(type); found != cache.end()) return found->second.rule;
  Ref answer = classify(type, eager ? Py_True : Py_False);
  Rule rule{static_cast<Reading>(intOf(PyTuple_GetItem(answer.get(), 0))),
            Ref::borrow(PyTuple_GetItem(answer.get(), 1)),
            static_cast<uint32_t>(intOf(PyTuple_GetItem(answer.get(), 2))),
            std::make_shared<const std::string>(textOf(checked(PyType_GetName(type)).get()))};
  if (cache.size() >= kCacheLimit) empty(cache);
  cache.emplace(type, Cached{Ref::borrow(type), rule});
  return rule;
}

void addRules(PyObject* module) { addFunction<forget>(module, "forget_rules"); }

}  // namespace pmc::py
