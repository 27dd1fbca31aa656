#pragma once

#include <node_api.h>

#include <span>

#include "node/memory/host_pointer.h"
#include "node/memory/lease.h"

// V8's reference-counted backing stores, through functions that Node 20 to 26 all export. They are looked up at run
// time, so the addon links to Node-API alone.
namespace pmc::node::v8_stores {

// Whether the program has them all. Nothing else here may be called unless it does.
bool find();

HostPointer storeOf(napi_value buffer);
std::span<std::byte> bytesOf(const HostPointer& store);

// V8 collects sooner for memory that `isCounted`.
napi_value newBuffer(std::span<std::byte> bytes, Lease lease, bool isCounted);
napi_value newSharedBuffer(std::span<std::byte> bytes, Lease lease);

void collectGarbage();

}  // namespace pmc::node::v8_stores
