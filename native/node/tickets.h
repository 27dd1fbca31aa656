#pragma once

#include <napi.h>

#include <memory>

#include "core/foreign.h"

// A holder that travels between threads as a SharedArrayBuffer, and lasts no longer than the last copy of that.
namespace pmc::node {

// One for `oneUse` gives up its holder to the first who redeems it, and so need not wait for a collector.
Napi::Value issueTicket(Napi::Env env, std::shared_ptr<Foreign> holder, bool oneUse);
// Throws Error.
std::shared_ptr<Foreign> redeemTicket(Napi::Value ticket);

}  // namespace pmc::node
