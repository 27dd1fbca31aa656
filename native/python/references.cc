#include "python/references.h"

#include <array>
#include <unordered_map>
#include <vector>

#include "core/lasting.h"
#include "python/binding.h"
#include "python/containers.h"

namespace pmc::py {
namespace {

// One proxy per JavaScript object at a time, so that `is`, `==` and hashing work. Guarded by the GIL.
Lasting<std::unordered_map<const void*, PyObject*>> proxies;

struct Proxy {
  std::shared_ptr<RemoteObject> remote;
  PyObject* self = nullptr;

  explicit Proxy(std::shared_ptr<RemoteObject> object) : remote(std::move(object)) {}
  Proxy(Proxy&&) = default;
  ~Proxy() {
    if (!remote) return;
    auto found = proxies->find(remote->identity());
    if (found != proxies->end() && found->second == self) proxies->erase(found);
  }
};

Imported classFor("pmc._bridge.proxies", "class_for");
Imported errorFor("pmc._bridge.proxies.errors", "error_for");
// By traits.
Lasting<std::unordered_map<uint32_t, Ref>> proxyClasses;

PyObject* proxyClassFor(uint32_t traits) {
  if (auto found = proxyClasses->find(traits); found != proxyClasses->end()) return found->second.get();
  Ref type = classFor(newInt(traits).get());
  return proxyClasses->emplace(traits, std::move(type)).first->second.get();
}

Ref proxyFor(std::shared_ptr<RemoteObject> remote) {
  // First, since making the class can let another thread make the proxy.
  PyObject* type = proxyClassFor(remote->traits());
  const void* identity = remote->identity();
  // A proxy whose weak references are being cleared is still listed, with a count of zero.
  if (auto found = proxies->find(identity); found != proxies->end() && found->second->ob_refcnt != 0) {
    return Ref::borrow(found->second);
  }
  Ref proxy = Boxed<Proxy>::make(Proxy(std::move(remote)), type);
  (*proxies)[identity] = Boxed<Proxy>::of(proxy.get()).self = proxy.get();
  return proxy;
}

Ref request(Args args) {
  auto operation = static_cast<Operation>(intOf(args[1]));
  return remoteOf(args[0])->request(operation, args.from(2));
}

// Keyword arguments reach a JavaScript function as one last object.
PyObject* callFunction(PyObject* self, PyObject* positional, PyObject* keywords) {
  return guarded([&] {
    size_t count = lengthOf(positional);
    std::array<PyObject*, 8> few;
    std::vector<PyObject*> many(count < few.size() ? 0 : count + 1);
    PyObject** args = many.empty() ? few.data() : many.data();
    for (size_t i = 0; i < count; i++) args[i] = PyTuple_GetItem(positional, static_cast<Py_ssize_t>(i));
    if (keywords && PyDict_Size(keywords) > 0) args[count++] = keywords;
    return remoteOf(self)->request(Operation::Call, {args, count});
  });
}

}  // namespace

Sameness samenessOf(PyObject* object) {
  if (object->ob_type == PyMethod_Type) return {PyMethod_Function(object), PyMethod_Self(object)};
  PyObject* self = object->ob_type == PyCFunction_Type ? PyCFunction_GetSelf(object) : nullptr;
  return {self ? PyCFunction_GetFunction(object) : object, self};
}

Sameness samenessOf(const Foreign& object) {
  if (object.origin() != Origin::Python) return {object.identity(), nullptr};
  return static_cast<const PythonObject&>(object).sameness();
}

Ref objectFor(const std::shared_ptr<Foreign>& foreign) {
  switch (foreign->origin()) {
    case Origin::Python:
      return Ref::borrow(static_cast<PythonObject&>(*foreign).get());
    case Origin::JavaScript: {
      Ref proxy = proxyFor(std::static_pointer_cast<RemoteObject>(foreign));
      return static_cast<RemoteObject&>(*foreign).traits() & HeldTrait::Error ? errorFor(proxy.get()) : proxy;
    }
    default:
      return containerFor(*foreign);
  }
}

const std::shared_ptr<RemoteObject>& remoteOf(PyObject* proxy) { return Boxed<Proxy>::of(proxy).remote; }

void addReferences(PyObject* module) {
  Boxed<Proxy>::define(module, "pmc._native.Proxy");
  addFunction<request>(module, "request");

  // A base with nothing but the call slot, so that only proxies of functions are callable.
  PyType_Slot slots[] = {{Py_tp_call, reinterpret_cast<void*>(callFunction)}, {0, nullptr}};
  PyType_Spec spec{"pmc._native.Callable", 0, 0, Py_TPFLAGS_BASETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
  check(PyObject_SetAttrString(module, "Callable", checked(PyType_FromSpec(&spec)).get()));
}

}  // namespace pmc::py
