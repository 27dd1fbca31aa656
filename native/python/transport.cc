#include "python/transport.h"

#include "python/formats.h"
#include "python/reader.h"
#include "python/writer.h"
#include "transport/messages.h"

namespace pmc::py {
namespace {

using Segments = std::vector<std::shared_ptr<transport::Segment>>;

// (result, shares_memory): (bytes, what to keep until Node has read them, or None)
Ref pack(Args args) {
  BinaryWriter binary;
  transport::Packer packer(binary, args[1] == Py_True);
  try {
    Reader(packer).read(Ref::borrow(args[0]).get());
  } catch (Error& error) {
    error.atStep("result");
    throw;
  }
  Ref pair[] = {toBytes(binary), packer.segments.empty() ? none() : Boxed<Segments>::make(std::move(packer.segments))};
  return newTuple(pair);
}

// (bytes): the arguments
Ref unpack(Args args) {
  ObjectWriter writer;
  try {
    transport::unpack(Buffer(args[0]).bytes(), writer);
  } catch (Error& error) {
    error.atStep("args[" + std::to_string(writer.finishedCount()) + "]");
    throw;
  }
  return newTuple(writer.results());
}

Ref forgetSegment(Args args) {
  transport::Segment::forget(textOf(args[0]));
  return none();
}

Ref exitWhenClosed(Args args) {
  os::exitWhenClosed(static_cast<int>(intOf(args[0])));
  return none();
}

}  // namespace

void addTransport(PyObject* module) {
  Boxed<Segments>::define(module, "pmc._native.Segments");
  addFunction<pack>(module, "pack");
  addFunction<unpack>(module, "unpack");
  addFunction<forgetSegment>(module, "forget_segment");
  addFunction<exitWhenClosed>(module, "exit_when_closed");
}

}  // namespace pmc::py
