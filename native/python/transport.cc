#include "python/transport.h"

#include "core/container/operations.h"
#include "os/os.h"
#include "python/containers.h"
#include "python/formats.h"
#include "python/reader.h"
#include "python/writer.h"
#include "transport/messages.h"
#include "transport/vectors.h"

namespace pmc::py {
namespace {

using transport::Loans;
using Receipts = std::vector<transport::Receipt>;
using SharedPeer = std::shared_ptr<transport::Peer>;

Imported tableByValue("pmc._arrow.sources", "by_value");

// (result, shares_memory): (bytes, their loans or None)
Ref pack(Args args) {
  BinaryWriter binary;
  transport::Packer packer(binary, {.sharesMemory = args[1] == Py_True, .lends = false});
  try {
    Reader reader(packer);
    reader.adaptOpaqueWith(tableByValue);
    reader.read(Ref::borrow(args[0]).get());
  } catch (Error& error) {
    error.atStep("result");
    throw;
  }
  Ref bytes = checked(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(packer.size())));
  Buffer memory(bytes.get());
  os::preferHugePages(memory.view().buf, memory.bytes().size());
  Loans loans = packer.finish(static_cast<std::byte*>(memory.view().buf));
  Ref pair[] = {std::move(bytes), loans.items.empty() ? none() : Boxed<Loans>::make(std::move(loans))};
  return newTuple(pair);
}

// (bytes, their receipts if they have loans): the arguments
Ref unpack(Args args) {
  Receipts receipts;
  if (args.size() > 1 && args[1] != Py_None) receipts.swap(Boxed<Receipts>::of(args[1]));
  ObjectWriter writer;
  try {
    transport::unpack(Buffer(args[0]).bytes(), std::move(receipts), writer);
  } catch (Error& error) {
    error.atStep("args[" + std::to_string(writer.finishedCount()) + "]");
    throw;
  }
  return newTuple(writer.results());
}

// (dtype, length)
Ref sharedVector(Args args) {
  return containerFor(*holderOf({transport::makeSharedVector(textOf(args[0]), intOf(args[1]))}));
}

Ref openPeer(Args) { return Boxed<SharedPeer>::make(std::make_shared<transport::Peer>()); }

// (peer, loans)
Ref lend(Args args) {
  Boxed<SharedPeer>::of(args[0])->lend(std::exchange(Boxed<Loans>::of(args[1]), {}));
  return none();
}

// (peer, bytes)
Ref receiptsFor(Args args) {
  return Boxed<Receipts>::make(transport::receiptsFor(Buffer(args[1]).bytes(), Boxed<SharedPeer>::of(args[0])));
}

// (peer): (a notice or b"", whether another may come)
Ref takeNotice(Args args) {
  transport::Peer& peer = *Boxed<SharedPeer>::of(args[0]);
  std::string notice = peer.takeNotice();
  Ref pair[] = {newBytes(std::as_bytes(std::span(notice))), newBool(peer.expectsNotice())};
  return newTuple(pair);
}

// (peer, notice)
Ref acknowledged(Args args) {
  Buffer notice(args[1]);
  Boxed<SharedPeer>::of(args[0])->acknowledged(
      {reinterpret_cast<const char*>(notice.bytes().data()), notice.bytes().size()});
  return none();
}

Ref exitWhenClosed(Args args) {
  os::exitWhenClosed(static_cast<int>(intOf(args[0])));
  return none();
}

}  // namespace

void addTransport(PyObject* module) {
  Boxed<Loans>::define(module, "pmc._native.Loans");
  Boxed<Receipts>::define(module, "pmc._native.Receipts");
  Boxed<SharedPeer>::define(module, "pmc._native.Peer");
  addFunction<pack>(module, "pack");
  addFunction<unpack>(module, "unpack");
  addFunction<sharedVector>(module, "shared_vector");
  addFunction<openPeer>(module, "open_peer");
  addFunction<lend>(module, "lend");
  addFunction<receiptsFor>(module, "receipts_for");
  addFunction<takeNotice>(module, "take_notice");
  addFunction<acknowledged>(module, "acknowledged");
  addFunction<exitWhenClosed>(module, "exit_when_closed");
}

}  // namespace pmc::py
