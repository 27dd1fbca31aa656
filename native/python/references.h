#pragma once

#include <memory>
#include <span>

#include "core/foreign.h"
#include "python/objects.h"
#include "python/protocol.h"

// Objects that cross by reference: Python's going out, and JavaScript's coming in.
namespace pmc::py {

class PythonObject final : public Foreign {
 public:
  PythonObject(PyObject* object, Sort sort, std::shared_ptr<const std::string> typeName)
      : Foreign(Origin::Python), object_(Ref::borrow(object)), sort_(sort), typeName_(std::move(typeName)) {}

  PyObject* get() const { return object_.get(); }
  Sort sort() const { return sort_; }
  const void* identity() const override { return get(); }
  std::string describe() const override { return "a Python " + *typeName_ + " object"; }

 private:
  Held object_;
  Sort sort_;
  std::shared_ptr<const std::string> typeName_;
};

// A JavaScript object, which Python sees through a proxy of pmc._bridge.proxies.
class RemoteObject : public Foreign {
 public:
  HeldSort sort() const { return sort_; }
  // With the GIL, on any thread: has JavaScript carry out one operation of ts/bridge/callbacks.ts.
  virtual Ref request(Operation operation, std::span<PyObject* const> args) = 0;

 protected:
  explicit RemoteObject(HeldSort sort) : Foreign(Origin::JavaScript), sort_(sort) {}

 private:
  HeldSort sort_;
};

// The object itself if it is Python's, else its proxy.
Ref objectFor(const std::shared_ptr<Foreign>& foreign);

// What a proxy stands for. Throws Error for any other object.
const std::shared_ptr<RemoteObject>& remoteOf(PyObject* proxy);

void addReferences(PyObject* module);

}  // namespace pmc::py
