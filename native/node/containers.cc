// Containers for JavaScript. None of it needs Python.

#include <mutex>

#include "core/container/operations.h"
#include "core/lasting.h"
#include "node/formats.h"
#include "node/js_memory.h"
#include "node/reused.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

// A holder that travels between threads as a SharedArrayBuffer, and so lasts exactly as long as any copy of that.
class Ticket final : public Block {
 public:
  explicit Ticket(std::shared_ptr<Foreign> holder) : Block(&content_, sizeof content_), holder_(std::move(holder)) {
    std::lock_guard lock(issued_->mutex);
    issued_->byAddress[data()] = this;
  }
  ~Ticket() override {
    std::lock_guard lock(issued_->mutex);
    issued_->byAddress.erase(data());
  }

  // The caller holds the memory at `address`, so its ticket cannot go meanwhile.
  static std::shared_ptr<Foreign> holderAt(const std::byte* address) {
    std::lock_guard lock(issued_->mutex);
    auto found = issued_->byAddress.find(address);
    if (found == issued_->byAddress.end())
      throw Error("expected what share() returned in this process, found another value");
    return found->second->holder_;
  }

 private:
  struct Issued {
    std::mutex mutex;
    std::unordered_map<const std::byte*, const Ticket*> byAddress;
  };
  static inline Lasting<Issued> issued_;

  uint64_t content_ = 0;
  std::shared_ptr<Foreign> holder_;
};

std::shared_ptr<Foreign> anotherHolder(const Foreign& holder) {
  const auto& source = dynamic_cast<const ContainerRef&>(holder);
  return std::make_shared<ContainerRef>(source.container(), source.flags());
}

template <typename Write>
Napi::Value reply(Environment& environment, Port& port, Write&& write) {
  Reused<TapeWriter> writer;
  writer->start(port.message, *environment.mailbox());
  write(*writer);
  writer->finish(Status::Value);
  return environment.present(port);
}

// (port): the tape has the operation's name, then its arguments.
Napi::Value operateOn(Environment& environment, const Info& info) {
  Port& port = environment.port(info[0]);
  ContainerWriter args;
  TapeReader reader(port.message, args);
  std::string operation(reader.readText());
  for (uint32_t i = 0; i < port.message.header().count; i++) reader.read();
  return reply(environment, port, [&](Writer& out) { operate(operation, args.results(), out, true); });
}

// (port, source, format, options)
Napi::Value decodeContainer(Environment& environment, const Info& info) {
  ContainerWriter writer;
  Source(environment, info).readInto(writer);
  return reply(environment, environment.port(info[0]),
               [&](Writer& out) { out.foreign(holderOf(writer.results().at(0))); });
}

// (slot)
Napi::Value share(Environment& environment, const Info& info) {
  auto holder = anotherHolder(*environment.handles().at(uintOf(info[0])));
  return {info.Env(), externalSharedBuffer(info.Env(), std::make_shared<Ticket>(std::move(holder)))};
}

// (port, ticket)
Napi::Value receive(Environment& environment, const Info& info) {
  auto holder = anotherHolder(*Ticket::holderAt(blockBehind(info[1])->data()));
  return reply(environment, environment.port(info[0]), [&](Writer& out) { out.foreign(holder); });
}

Napi::Value collect(Environment& environment, const Info& info) {
  collectGarbage(info.Env());
  environment.handles().sweep();
  return {};
}

}  // namespace

void addContainers(Exports& exports) {
  exports.add<operateOn>("operate");
  exports.add<decodeContainer>("decodeContainer");
  exports.add<share>("shareContainer");
  exports.add<receive>("receiveContainer");
  exports.add<collect>("collectGarbage");
}

}  // namespace pmc::node
