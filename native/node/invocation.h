#pragma once

#include "node/mailbox.h"
#include "node/message.h"
#include "python/objects.h"

namespace pmc::node {

// One request from JavaScript: follow a path of attributes from a target, perhaps call what is there, and convert
// the result. Synchronous and asynchronous calls differ only in the thread. All of it needs the GIL.
class Invocation {
 public:
  // The reply takes the place of the request in `message`.
  Invocation(Message& message, const Mailbox& caller, bool isSynchronous = false);

  // `target` is null for pmc._bridge.runtime. Returns null when the reply has been written already, as after an
  // exception.
  py::Ref evaluate(const std::shared_ptr<Foreign>& target);
  // The caller owns a reference to `result`.
  void replyWith(py::PyObject* result, Status status = Status::Value);
  void replyWithException(py::PyObject* exception, const std::string& path = {});
  // Inside a catch block.
  void replyWithCurrentException();

  bool readsAttribute() const { return flags_ & RequestFlag::MayBeMissing && mode_ == Mode::Convert; }
  bool converts() const { return mode_ == Mode::Convert; }

 private:
  // Runs `body` with a frame for Python to take for its caller. False when the reply has become an error.
  template <typename Body>
  bool attempt(Body body);
  void writeResult(py::PyObject* result, Status status);
  // True if it has carried out the request, with `result` as `evaluate` returns it.
  bool runsWithoutFrame(const py::Ref& object, py::Ref& result);
  bool isPlainCall() const;
  py::Ref step(const py::Ref& iterator);
  py::Ref setAttribute(const py::Ref& object, py::Ref name, const py::Ref& value);
  py::Ref run(py::Ref object);
  py::Ref runWithReader(py::Ref object);
  py::Ref readAttribute(const py::Ref& object, std::string_view name, bool isLast);
  py::Ref callWith(py::PyObject* function, const py::Ref* arguments, size_t positional, const py::Ref& keywordNames);
  void replyWithNothing();
  void replyWithError(const std::string& problem, const std::string& path, ErrorKind kind);

  Message& message_;
  const Mailbox& caller_;
  uint32_t flags_;
  Mode mode_;
  bool isSynchronous_;
};

}  // namespace pmc::node
