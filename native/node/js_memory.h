#pragma once

#include <node_api.h>

#include <memory>

#include "core/array.h"
#include "node/mailbox.h"

// ArrayBuffers as Blocks, and Blocks as ArrayBuffers.
//
// Node-API can keep an ArrayBuffer object alive but not its memory, which a transfer or a worker's exit takes away;
// and it frees external memory only between turns of the event loop. V8's reference-counted backing store has
// neither fault, so js_memory.cc is the one file that calls V8, through functions that Node 20 to 24 all export.
namespace pmc::node {

// The memory of an ArrayBuffer or SharedArrayBuffer, valid whatever becomes of that object or its thread.
class BufferBlock : public Block {
 public:
  struct Store;
  explicit BufferBlock(Store store);
  explicit BufferBlock(napi_value buffer);
  ~BufferBlock() override;

 private:
  std::shared_ptr<void> store_;
};

// The same, for an argument. It remembers the object, so that a result over this memory has the same `buffer`.
class LentBlock final : public BufferBlock {
 public:
  LentBlock(napi_value buffer, std::shared_ptr<Mailbox> mailbox, uint32_t heldId);
  ~LentBlock() override;
  const HeldId& held() const { return held_; }

 private:
  HeldId held_;
};

// When the process ends. Node destroys the main thread's allocator while other threads still run, and freeing a
// buffer after that would crash.
void stopFreeingBuffers();

// An ArrayBuffer over exactly the array's bytes. It keeps their owner until the collector frees its memory.
napi_value externalBuffer(const Array& array, std::shared_ptr<Mailbox> mailbox);

// A SharedArrayBuffer over the block, which it keeps until the last thread lets go.
napi_value externalSharedBuffer(std::shared_ptr<Block> block);

// Now, in full, with the memory of dead buffers freed before it returns.
void collectGarbage();

}  // namespace pmc::node
