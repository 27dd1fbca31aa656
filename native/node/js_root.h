#pragma once

#include <memory>

#include "node/mailbox.h"
#include "python/objects.h"

// How Python reaches JavaScript when it has been given no object: pmc.js.
namespace pmc::node {

void offerJsRoot(const std::shared_ptr<Mailbox>& mailbox);

// With the GIL: a proxy for the operations that need no target. It is this thread's own JavaScript if it has any, and
// else the first that loaded the package and still runs.
py::Ref jsRoot();

}  // namespace pmc::node
