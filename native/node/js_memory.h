#pragma once

#include <napi.h>

#include <memory>
#include <span>

#include "core/array.h"
#include "node/mailbox.h"
#include "node/memory/host_pointer.h"

// ArrayBuffers as Blocks, and Blocks as ArrayBuffers.
//
// Node-API can keep an ArrayBuffer object alive but not its memory, which a transfer or a worker's exit takes away;
// and it frees external memory only between turns of the event loop. V8's backing store has neither fault, so it is
// used in Node (memory/v8_stores.h). Any other runtime lends copies (memory/synced_copies.h).
namespace pmc::node {

// Before anything else here. Returns whether V8's stores are used.
bool chooseMemory(bool isNode);

// The memory of a buffer that only the package can reach. To be dropped on the buffer's own thread.
class BufferBlock final : public Block {
 public:
  explicit BufferBlock(Napi::Value buffer);

 private:
  BufferBlock(Napi::Value buffer, std::span<std::byte> bytes);

  // One or the other.
  HostPointer store_;
  Napi::Reference<Napi::Value> buffer_;
};

// The memory of an argument, valid whatever becomes of that buffer or its thread. It remembers the object, so that a
// result over this memory has the same `buffer`.
class LentBlock final : public Block {
 public:
  LentBlock(Napi::Value buffer, std::shared_ptr<Mailbox> mailbox, uint32_t heldId);
  ~LentBlock() override;
  const HeldId& held() const { return held_; }

 private:
  struct Source;
  static Source sourceOf(Napi::Value buffer);
  LentBlock(Source&& source, std::shared_ptr<Mailbox>&& mailbox, uint32_t heldId);

  // First, so that JavaScript hears of the release after the memory has been let go.
  HeldId held_;
  HostPointer store_;
  std::shared_ptr<Block> block_;
};

// When the process ends. Node destroys the main thread's allocator while other threads still run, and freeing a
// buffer after that would crash.
void stopFreeingBuffers();

// An ArrayBuffer over exactly the array's bytes, on the mailbox's thread. It keeps their owner until the collector
// frees its memory.
napi_value externalBuffer(const Array& array, std::shared_ptr<Mailbox> mailbox);

// A SharedArrayBuffer that keeps the block until the last thread lets go.
napi_value externalSharedBuffer(Napi::Env env, std::shared_ptr<Block> block);
// Has the address of that block, if externalSharedBuffer made the buffer or its original.
std::shared_ptr<Block> blockBehind(Napi::Value buffer);

// Now, in full. In Node, the memory of dead buffers is freed before it returns.
void collectGarbage(Napi::Env env);

}  // namespace pmc::node
