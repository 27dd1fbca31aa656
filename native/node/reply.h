#pragma once

#include "node/environment.h"
#include "node/reused.h"
#include "node/tape_writer.h"

namespace pmc::node {

// Puts the value that `write` gives a Writer on the port's tape, as a function's result for Port.receive.
template <typename Write>
Napi::Value reply(Environment& environment, Port& port, Write&& write) {
  Reused<TapeWriter> writer;
  writer->start(port.message, *environment.mailbox());
  write(*writer);
  writer->finish(Status::Value);
  return environment.present(port);
}

}  // namespace pmc::node
