// Containers for JavaScript. None of it needs Python.

#include "core/container/operations.h"
#include "node/formats.h"
#include "node/js_memory.h"
#include "node/reply.h"
#include "node/tape_reader.h"
#include "node/tickets.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

std::shared_ptr<Foreign> anotherHolder(const Foreign& holder) {
  const auto& source = dynamic_cast<const ContainerRef&>(holder);
  return std::make_shared<ContainerRef>(source.container(), source.flags());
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
  Source(info).readInto(writer);
  return reply(environment, environment.port(info[0]),
               [&](Writer& out) { out.foreign(holderOf(writer.results().at(0))); });
}

// (slot, for one use)
Napi::Value share(Environment& environment, const Info& info) {
  auto holder = anotherHolder(*environment.handles().at(uintOf(info[0])));
  return issueTicket(info.Env(), std::move(holder), info[1].As<Napi::Boolean>());
}

// (port, ticket)
Napi::Value receive(Environment& environment, const Info& info) {
  auto holder = anotherHolder(*redeemTicket(info[1]));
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
