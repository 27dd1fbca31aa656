// Messages to and from Python in other processes. None of it needs Python in this one.

#include "node/formats.h"
#include "node/reused.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"
#include "transport/messages.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;
using transport::Segment;

// In the handle table, until the receiver has read the message.
class KeptSegments final : public Foreign {
 public:
  explicit KeptSegments(std::vector<std::shared_ptr<Segment>> segments)
      : Foreign(Origin::Python), segments_(std::move(segments)) {}
  const void* identity() const override { return this; }
  std::string describe() const override { return "shared memory"; }

 private:
  std::vector<std::shared_ptr<Segment>> segments_;
};

// (port, shares memory, owner): gives the bytes, with a slot's id if there are segments to keep.
Napi::Value pack(Environment& environment, const Info& info) {
  const Message& message = environment.port(info[0]).message;
  BinaryWriter binary;
  transport::Packer packer(binary, info[1].As<Napi::Boolean>());
  TapeReader reader(message, packer);
  for (uint32_t i = 0; i < message.header().count; i++) {
    try {
      reader.read();
    } catch (Error& error) {
      error.atStep("args[" + std::to_string(i) + "]");
      throw;
    }
  }
  if (packer.segments.empty()) return toBuffer(info.Env(), binary);
  auto pair = Napi::Array::New(info.Env(), 2);
  pair[0u] = toBuffer(info.Env(), binary);
  pair[1u] = environment.handles().add(info[2], std::make_shared<KeptSegments>(std::move(packer.segments)));
  return pair;
}

// (port, bytes)
Napi::Value unpack(Environment& environment, const Info& info) {
  Port& port = environment.port(info[0]);
  Reused<TapeWriter> writer;
  writer->start(port.message, *environment.mailbox());
  transport::unpack(bytesOf(info[1]), *writer);
  writer->finish(Status::Value);
  return environment.present(port);
}

// (size): [buffer, address]
Napi::Value createSegment(Environment& environment, const Info& info) {
  auto size = static_cast<size_t>(info[0].As<Napi::Number>().Int64Value());
  auto segment = Segment::create(checkedCount({size}), true);
  auto pair = Napi::Array::New(info.Env(), 2);
  pair[0u] = environment.bufferFor({DType::Uint8, {size}, segment->data(), segment});
  pair[1u] = segment->address();
  return pair;
}

}  // namespace

void addTransport(Exports& exports) {
  exports.add<pack>("pack");
  exports.add<unpack>("unpack");
  exports.add<createSegment>("createSegment");
}

}  // namespace pmc::node
