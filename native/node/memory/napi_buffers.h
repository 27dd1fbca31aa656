#pragma once

#include <napi.h>

#include <span>

#include "node/memory/lease.h"

// Buffers through Node-API alone, for Bun, Deno and Electron.
namespace pmc::node::napi_buffers {

// Of an ArrayBuffer or SharedArrayBuffer. Valid only until JavaScript next runs.
std::span<std::byte> bytesOf(Napi::Value buffer);

// An ArrayBuffer over native memory.
napi_value newBuffer(Napi::Env env, std::span<std::byte> bytes, Lease lease);
// The owner of the memory, if `bytes` are those of a buffer that newBuffer made. Otherwise null.
std::shared_ptr<Block> ownerOf(std::span<std::byte> bytes);

// A SharedArrayBuffer that stands for the block. Its copies on other threads cannot be watched, so the block is kept
// until it has been redeemed once and this buffer has been collected.
napi_value newToken(Napi::Env env, std::shared_ptr<Block> block);
// Null for any other buffer, and when the block has gone.
std::shared_ptr<Block> redeem(Napi::Value token);

// If the program was started with --expose-gc. Bun and Deno have ts/full-collection.ts instead.
void collectGarbage(Napi::Env env);

}  // namespace pmc::node::napi_buffers
