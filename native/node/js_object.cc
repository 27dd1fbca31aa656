#include "node/js_object.h"

#include <stdexcept>

#include "node/asking.h"
#include "node/environment.h"
#include "node/interpreter.h"
#include "node/job.h"
#include "node/lane.h"
#include "node/reused.h"
#include "node/scalars.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"
#include "python/reader.h"
#include "python/writer.h"

namespace pmc::node {
namespace {

using namespace py;

Imported exceptionFor("pmc._bridge.errors", "exception_for");
Imported loopIsRunning("pmc._bridge.proxies.base", "loop_is_running");

Ref readAnswer(const Message& message) {
  Status status = message.header().status;
  if (status != Status::Value && status != Status::Thrown) throw std::runtime_error("JavaScript gave no answer");
  if (Ref scalar = status == Status::Value ? ScalarReader(message).read() : Ref()) return scalar;
  Reused<ObjectWriter> writer;
  try {
    TapeReader(message, *writer).read();
  } catch (Error& error) {
    error.atStep("result");
    throw;
  }
  Ref value = writer->takeResult();
  if (status == Status::Value) return value;
  Ref exception = exceptionFor(value.get());
  PyErr_SetObject(exception.get()->ob_type, exception.get());
  throw Raised();
}

void writeArguments(Message& message, const Mailbox& recipient, std::span<PyObject* const> args) {
  Reused<TapeWriter> writer;
  writer->start(message, recipient);
  Reader reader(*writer);
  for (size_t i = 0; i < args.size(); i++) {
    try {
      reader.read(args[i]);
    } catch (Error& error) {
      error.atStep("args[" + std::to_string(i) + "]");
      throw;
    }
  }
  writer->finish(Status::Callback, static_cast<uint32_t>(args.size()));
}

}  // namespace

const void* JsObject::identity() const {
  return reinterpret_cast<const void*>(uint64_t{held_.mailbox().serial()} << 32 | held_.id());
}

void JsObject::write(Message& message, Operation operation, std::span<PyObject* const> args) const {
  if (!writeScalars(message, Status::Callback, args)) writeArguments(message, held_.mailbox(), args);
  message.header().operation = static_cast<uint32_t>(operation);
  message.header().id = held_.id();
}

Ref JsObject::request(Operation operation, std::span<PyObject* const> args) {
  if (os::isForkedChild()) throw std::runtime_error("JavaScript cannot be reached from a forked process");
  if (held_.mailbox().isClosed()) throw hostHasEnded();
  flushOutput();
  Environment* environment = held_.mailbox().ownerIfHere();
  HostThread& thread = *held_.mailbox().thread();
  if (!environment || !thread.canCallBack()) return askAndWait(operation, args);
  HostThread::InCallback inCallback(thread);
  Environment::Incoming incoming(*environment);
  write(incoming.message(), operation, args);
  incoming.message().header().ticket = thread.call();
  {
    WithoutGil released;
    incoming.dispatch();
  }
  return readAnswer(incoming.message());
}

Ref JsObject::askAndWait(Operation operation, std::span<PyObject* const> args) {
  Mailbox& mailbox = held_.mailbox();
  auto question = std::make_shared<Question>(mailbox, Job::currentIdFor(mailbox));
  write(question->message, operation, args);
  uint32_t& flags = question->message.header().flags;
  if (!mailbox.thread()->waitsForThisThread()) {
    flags |= ReplyFlag::FromElsewhere;
    // A coroutine gets the promise to await, because waiting here would stall its whole loop.
    if (loopIsRunning().get() == Py_False) flags |= ReplyFlag::CanWait | Lane::currentId() << kLaneShift;
  }
  ask(question);
  return readAnswer(question->message);
}

}  // namespace pmc::node
