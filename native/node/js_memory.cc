#include "node/js_memory.h"

#include <atomic>
#include <thread>

#include "node/environment.h"
#include "node/memory/napi_buffers.h"
#include "node/memory/synced_copies.h"
#include "node/memory/v8_stores.h"
#include "os/program.h"

namespace pmc::node {
namespace {

std::atomic<bool> usesStores = false;
std::atomic<bool> processIsEnding = false;
std::atomic<int> freeing = 0;

std::span<std::byte> bytesOf(Napi::Value buffer) {
  return usesStores ? v8_stores::bytesOf(v8_stores::storeOf(buffer)) : napi_buffers::bytesOf(buffer);
}

}  // namespace

bool chooseMemory(bool isNode) {
  os::pinThisLibrary();
  return usesStores = isNode && v8_stores::find();
}

BufferBlock::BufferBlock(Napi::Value buffer) : BufferBlock(buffer, bytesOf(buffer)) {}

BufferBlock::BufferBlock(Napi::Value buffer, std::span<std::byte> bytes)
    : Block(bytes.data(), bytes.size()), store_(usesStores ? v8_stores::storeOf(buffer) : HostPointer()) {
  if (!usesStores) buffer_ = Napi::Persistent(buffer);
}

struct LentBlock::Source {
  std::span<std::byte> bytes;
  HostPointer store;
  std::shared_ptr<Block> block;
};

LentBlock::Source LentBlock::sourceOf(Napi::Value buffer) {
  if (usesStores) {
    HostPointer store = v8_stores::storeOf(buffer);
    return {v8_stores::bytesOf(store), std::move(store), nullptr};
  }
  if (auto copy = SyncedCopies::of(buffer.Env()).find(buffer)) return {{copy->data(), copy->size()}, {}, copy};
  // What ts/tape/transfer.ts gave no copy: native memory, or a SharedArrayBuffer of the main thread.
  std::span<std::byte> bytes = napi_buffers::bytesOf(buffer);
  return {bytes, {}, napi_buffers::ownerOf(bytes)};
}

LentBlock::LentBlock(Napi::Value buffer, std::shared_ptr<Mailbox> mailbox, uint32_t heldId)
    : LentBlock(sourceOf(buffer), std::move(mailbox), heldId) {}

LentBlock::LentBlock(Source&& source, std::shared_ptr<Mailbox>&& mailbox, uint32_t heldId)
    : Block(source.bytes.data(), source.bytes.size()),
      held_(std::move(mailbox), heldId),
      store_(std::move(source.store)),
      block_(std::move(source.block)) {
  held_.mailbox().sharedArrays++;
}

LentBlock::~LentBlock() {
  held_.mailbox().sharedArrays--;
  freeing++;
  if (processIsEnding) {
    std::make_unique<HostPointer>(std::move(store_)).release();
  } else {
    HostPointer dropped = std::move(store_);
  }
  freeing--;
}

void stopFreeingBuffers() {
  processIsEnding = true;
  while (freeing > 0) std::this_thread::yield();
}

napi_value externalBuffer(const Array& array, std::shared_ptr<Mailbox> mailbox) {
  std::span bytes(array.data, array.byteSize());
  // A collection for each fetch of one long-lived array would free nothing.
  if (usesStores) return v8_stores::newBuffer(bytes, {array.owner, std::move(mailbox)}, !array.heldElsewhere);
  Napi::Env env = mailbox->ownerIfHere()->env();
  return napi_buffers::newBuffer(env, bytes, {array.owner, std::move(mailbox)});
}

napi_value externalSharedBuffer(Napi::Env env, std::shared_ptr<Block> block) {
  if (!usesStores) return napi_buffers::newToken(env, std::move(block));
  return v8_stores::newSharedBuffer({block->data(), block->size()}, {block, nullptr});
}

std::shared_ptr<Block> blockBehind(Napi::Value buffer) {
  auto block = usesStores ? nullptr : napi_buffers::redeem(buffer);
  return block ? block : std::make_shared<BufferBlock>(buffer);
}

void collectGarbage(Napi::Env env) { usesStores ? v8_stores::collectGarbage() : napi_buffers::collectGarbage(env); }

}  // namespace pmc::node
