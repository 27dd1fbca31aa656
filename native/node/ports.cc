// What the encoder and decoder need beside the tape: memory, attachments and handles. None of it needs Python.

#include "node/exports.h"
#include "node/js_memory.h"
#include "node/js_object.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

Napi::Value attach(Environment& environment, const Info& info, Attachment attachment) {
  return Napi::Number::New(info.Env(), environment.port(info[0]).message.attach(std::move(attachment)));
}

template <typename T>
const T& attachmentAt(Environment& environment, const Info& info) {
  return std::get<T>(environment.port(info[0]).message.attachments.at(uintOf(info[1])));
}

Napi::Value usePort(Environment& environment, const Info& info) {
  auto memory = std::make_shared<BufferBlock>(info[1]);
  if (memory->size() < sizeof(Header)) throw Error("expected a larger buffer for a port");
  Port& port = environment.port(info[0]);
  port.message.memory = port.visible = std::move(memory);
  return {};
}

Napi::Value attachBuffer(Environment& environment, const Info& info) {
  auto block = std::make_shared<LentBlock>(info[1], environment.mailbox(), uintOf(info[2]));
  return attach(environment, info, Array{DType::Uint8, {}, block->data(), block});
}

Napi::Value attachObject(Environment& environment, const Info& info) {
  return attach(environment, info,
                std::make_shared<JsObject>(environment.mailbox(), uintOf(info[1]), uintOf(info[2]),
                                           info[3].As<Napi::String>(), info[4].As<Napi::Number>().Int64Value()));
}

Napi::Value attachHandle(Environment& environment, const Info& info) {
  return attach(environment, info, environment.handles().at(uintOf(info[1])));
}

Napi::Value takeBuffer(Environment& environment, const Info& info) {
  return environment.bufferFor(attachmentAt<Array>(environment, info));
}

// Returns the id of a new entry, or the owner of one that stands for the same object.
Napi::Value takeHandle(Environment& environment, const Info& info) {
  const auto& object = attachmentAt<std::shared_ptr<Foreign>>(environment, info);
  auto sharing = static_cast<Sharing>(uintOf(info[3]));
  if (Napi::Value owner = environment.handles().find(py::samenessOf(*object), sharing); !owner.IsEmpty()) return owner;
  return Napi::Number::New(info.Env(), environment.handles().add(info[2], object, sharing));
}

Napi::Value takeReleases(Environment& environment, const Info& info) {
  if (!environment.mailbox()->hasReleases()) return {};
  std::vector<uint32_t> ids = environment.mailbox()->takeReleases();
  if (ids.size() == 1) return Napi::Number::New(info.Env(), ids[0]);
  auto list = Napi::Array::New(info.Env(), ids.size());
  for (uint32_t i = 0; i < ids.size(); i++) list[i] = ids[i];
  return list;
}

Napi::Value finish(Environment& environment, const Info& info) {
  {
    // What is released here goes back with the result, and needs no wake-up.
    HostThread::InCall quiet(*environment.mailbox()->thread());
    environment.port(info[0]).message.attachments.clear();
  }
  return takeReleases(environment, info);
}

Napi::Value releaseHandle(Environment& environment, const Info& info) {
  environment.handles().remove(uintOf(info[0]));
  return {};
}

Napi::Value detach(Environment&, const Info& info) {
  info[0].As<Napi::ArrayBuffer>().Detach();
  return {};
}

Napi::Value sweep(Environment& environment, const Info& info) {
  environment.handles().sweep();
  return Napi::Number::New(info.Env(), static_cast<double>(environment.handles().size()));
}

Napi::Value sharedArrays(Environment& environment, const Info& info) {
  return Napi::Number::New(info.Env(), static_cast<double>(environment.mailbox()->sharedArrays));
}

}  // namespace

void addPorts(Exports& exports) {
  exports.add<usePort>("usePort");
  exports.add<attachBuffer>("attachBuffer");
  exports.add<attachObject>("attachObject");
  exports.add<attachHandle>("attachHandle");
  exports.add<takeBuffer>("takeBuffer");
  exports.add<takeHandle>("takeHandle");
  exports.add<takeReleases>("takeReleases");
  exports.add<finish>("finish");
  exports.add<releaseHandle>("releaseHandle");
  exports.add<detach>("detach");
  exports.add<sweep>("sweep");
  exports.add<sharedArrays>("sharedArrays");
}

}  // namespace pmc::node
