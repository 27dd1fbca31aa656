#pragma once

#include <memory>
#include <span>

#include "core/foreign.h"
#include "python/objects.h"
#include "python/protocol.h"

// Objects that cross by reference: Python's going out, and JavaScript's coming in.
namespace pmc::py {

// What makes two references the same to JavaScript. A method is bound anew each time that it is read, so it counts
// as its function and its object, as it does for Python's `==`.
struct Sameness {
  const void* object;
  const void* boundTo;
  bool operator==(const Sameness&) const = default;
};

// With the GIL.
Sameness samenessOf(PyObject* object);
Sameness samenessOf(const Foreign& object);

class PythonObject final : public Foreign {
 public:
  PythonObject(PyObject* object, uint32_t traits, std::shared_ptr<const std::string> typeName)
      : Foreign(Origin::Python),
        object_(Ref::borrow(object)),
        sameness_(samenessOf(object)),
        traits_(traits),
        typeName_(std::move(typeName)) {}

  PyObject* get() const { return object_.get(); }
  // Bits of Trait.
  uint32_t traits() const { return traits_; }
  Sameness sameness() const { return sameness_; }
  const void* identity() const override { return get(); }
  std::string describe() const override { return "a Python " + *typeName_ + " object"; }

 private:
  Held object_;
  Sameness sameness_;
  uint32_t traits_;
  std::shared_ptr<const std::string> typeName_;
};

// A JavaScript object, which Python sees through a proxy of pmc._bridge.proxies.
class RemoteObject : public Foreign {
 public:
  // Bits of HeldTrait.
  uint32_t traits() const { return traits_; }
  // With the GIL, on any thread: has JavaScript carry out one operation of ts/bridge/operations.ts.
  virtual Ref request(Operation operation, std::span<PyObject* const> args) = 0;

 protected:
  explicit RemoteObject(uint32_t traits) : Foreign(Origin::JavaScript), traits_(traits) {}

 private:
  uint32_t traits_;
};

// The object itself if it is Python's, else its proxy.
Ref objectFor(const std::shared_ptr<Foreign>& foreign);

// What a proxy stands for. Throws Error for any other object.
const std::shared_ptr<RemoteObject>& remoteOf(PyObject* proxy);

void addReferences(PyObject* module);

}  // namespace pmc::py
