#pragma once

#include <string>

#include "node/mailbox.h"
#include "python/references.h"

namespace pmc::node {

// A JavaScript object or function held by reference, which any Python thread can call.
class JsObject final : public py::RemoteObject {
 public:
  JsObject(std::shared_ptr<Mailbox> mailbox, uint32_t heldId, uint32_t traits, std::string className, int64_t key = 0)
      : RemoteObject(traits), held_(std::move(mailbox), heldId), className_(std::move(className)), key_(key) {}

  const HeldId& held() const { return held_; }
  // The same for all the ids that one object has, among those of its mailbox.
  int64_t key() const { return key_; }
  const void* identity() const override;
  std::string describe() const override { return "a JavaScript " + className_; }
  py::Ref request(py::Operation operation, std::span<py::PyObject* const> args) override;

 private:
  void write(Message& message, py::Operation operation, std::span<py::PyObject* const> args) const;
  py::Ref askAndWait(py::Operation operation, std::span<py::PyObject* const> args);

  HeldId held_;
  std::string className_;
  int64_t key_;
};

}  // namespace pmc::node
