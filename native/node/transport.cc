// Messages to and from Python in other processes. None of it needs Python in this one.

#include "core/container/operations.h"
#include "node/formats.h"
#include "node/reply.h"
#include "node/tape_reader.h"
#include "transport/messages.h"
#include "transport/vectors.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;
using transport::Loans;
using transport::Segment;
using SharedPeer = std::shared_ptr<transport::Peer>;

// An opaque value that owns a T until it is collected.
template <typename T>
Napi::Value boxed(Napi::Env env, T content) {
  auto owned = std::make_unique<T>(std::move(content));
  auto box = Napi::External<T>::New(env, owned.get(), [](Napi::Env, T* data) { std::unique_ptr<T>{data}; });
  owned.release();
  return box;
}

template <typename T>
T& unboxed(Napi::Value box) {
  return *box.As<Napi::External<T>>().Data();
}

// (port, shares memory): the bytes, with the loans if there are any.
Napi::Value pack(Environment& environment, const Info& info) {
  const Message& message = environment.port(info[0]).message;
  BinaryWriter binary;
  transport::Packer packer(binary, {.sharesMemory = info[1].As<Napi::Boolean>().Value(), .lends = true});
  TapeReader reader(message, packer);
  for (uint32_t i = 0; i < message.header().count; i++) {
    try {
      reader.read();
    } catch (Error& error) {
      error.atStep("args[" + std::to_string(i) + "]");
      throw;
    }
  }
  auto body = Napi::Buffer<std::byte>::New(info.Env(), packer.size());
  Loans loans = packer.finish(body.Data());
  if (loans.items.empty()) return body;
  auto pair = Napi::Array::New(info.Env(), 2);
  pair[0u] = body;
  pair[1u] = boxed(info.Env(), std::move(loans));
  return pair;
}

// (port, bytes, peer if the bytes have loans)
Napi::Value unpack(Environment& environment, const Info& info) {
  auto message = bytesOf(info[1]);
  std::vector<transport::Receipt> receipts;
  if (info[2].IsExternal()) receipts = transport::receiptsFor(message, unboxed<SharedPeer>(info[2]));
  return reply(environment, environment.port(info[0]),
               [&](Writer& out) { transport::unpack(message, std::move(receipts), out); });
}

// (size): a buffer
Napi::Value createSegment(Environment& environment, const Info& info) {
  auto size = static_cast<size_t>(info[0].As<Napi::Number>().Int64Value());
  return environment.bufferFor(Segment::allocate(Segment::Kind::SharedArray, DType::Uint8, {size}));
}

// (port, dtype, length)
Napi::Value sharedVector(Environment& environment, const Info& info) {
  PMC vector = transport::makeSharedVector(info[1].As<Napi::String>(), info[2].As<Napi::Number>().Int64Value());
  return reply(environment, environment.port(info[0]), [&](Writer& out) { out.foreign(holderOf({vector})); });
}

Napi::Value openPeer(Environment&, const Info& info) { return boxed(info.Env(), std::make_shared<transport::Peer>()); }

// (loans, peer or none): either way the box is empty afterwards.
Napi::Value lend(Environment&, const Info& info) {
  Loans loans = std::exchange(unboxed<Loans>(info[0]), {});
  if (info[1].IsExternal()) unboxed<SharedPeer>(info[1])->lend(std::move(loans));
  return {};
}

// (peer, bytes)
Napi::Value returnLoans(Environment&, const Info& info) {
  transport::receiptsFor(bytesOf(info[1]), unboxed<SharedPeer>(info[0]));
  return {};
}

// (peer): a notice, or else whether one may yet come.
Napi::Value takeNotice(Environment&, const Info& info) {
  transport::Peer& peer = *unboxed<SharedPeer>(info[0]);
  std::string notice = peer.takeNotice();
  if (notice.empty()) return Napi::Boolean::New(info.Env(), peer.expectsNotice());
  return Napi::Buffer<char>::Copy(info.Env(), notice.data(), notice.size());
}

// (peer, notice)
Napi::Value acknowledged(Environment&, const Info& info) {
  auto notice = bytesOf(info[1]);
  unboxed<SharedPeer>(info[0])->acknowledged({reinterpret_cast<const char*>(notice.data()), notice.size()});
  return {};
}

// (peer, process or none)
Napi::Value peerGone(Environment&, const Info& info) {
  unboxed<SharedPeer>(info[0])->gone();
  if (info[1].IsNumber()) os::SharedMemory::removeLeftBy(info[1].As<Napi::Number>().Int32Value());
  return {};
}

}  // namespace

void addTransport(Exports& exports) {
  exports.add<pack>("pack");
  exports.add<unpack>("unpack");
  exports.add<createSegment>("createSegment");
  exports.add<sharedVector>("sharedVector");
  exports.add<openPeer>("openPeer");
  exports.add<lend>("lend");
  exports.add<returnLoans>("returnLoans");
  exports.add<takeNotice>("takeNotice");
  exports.add<acknowledged>("acknowledged");
  exports.add<peerGone>("peerGone");
}

}  // namespace pmc::node
