#include "node/js_memory.h"

#include <v8-array-buffer.h>
#include <v8-isolate.h>

#include <atomic>
#include <bit>
#include <thread>

#include "core/error.h"
#include "core/lasting.h"

namespace pmc::node {
namespace {

std::atomic<bool> processIsEnding = false;
std::atomic<int> freeing = 0;

// What an external buffer keeps alive. V8 may drop it on any thread.
struct Lease {
  std::shared_ptr<Block> owner;
  std::shared_ptr<Mailbox> mailbox;
};

void endLease(void*, size_t, void* data) {
  std::unique_ptr<Lease> lease(static_cast<Lease*>(data));
  lease->mailbox->sharedArrays--;
}

// A napi_value is a v8::Local by another name.
std::shared_ptr<v8::BackingStore> storeOf(napi_value buffer) {
  auto value = std::bit_cast<v8::Local<v8::Value>>(buffer);
  if (value->IsArrayBuffer()) return value.As<v8::ArrayBuffer>()->GetBackingStore();
  if (value->IsSharedArrayBuffer()) return value.As<v8::SharedArrayBuffer>()->GetBackingStore();
  throw Error("expected an ArrayBuffer or SharedArrayBuffer, found another object");
}

}  // namespace

struct BufferBlock::Store {
  std::shared_ptr<v8::BackingStore> store;
};

BufferBlock::BufferBlock(Store source)
    : Block(source.store->Data(), source.store->ByteLength()), store_(std::move(source.store)) {}

BufferBlock::BufferBlock(napi_value buffer) : BufferBlock(Store{storeOf(buffer)}) {}

BufferBlock::~BufferBlock() {
  freeing++;
  if (processIsEnding) *Lasting<std::shared_ptr<void>>() = std::move(store_);
  store_ = nullptr;
  freeing--;
}

void stopFreeingBuffers() {
  processIsEnding = true;
  while (freeing > 0) std::this_thread::yield();
}

LentBlock::LentBlock(napi_value buffer, std::shared_ptr<Mailbox> mailbox, uint32_t heldId)
    : BufferBlock(buffer), held_(std::move(mailbox), heldId) {
  held_.mailbox().sharedArrays++;
}

LentBlock::~LentBlock() { held_.mailbox().sharedArrays--; }

napi_value externalBuffer(const Array& array, std::shared_ptr<Mailbox> mailbox) {
  mailbox->sharedArrays++;
  auto lease = std::make_unique<Lease>(Lease{array.owner, std::move(mailbox)});
  auto store = v8::ArrayBuffer::NewBackingStore(array.data, array.byteSize(), endLease, lease.release());
  return std::bit_cast<napi_value>(v8::ArrayBuffer::New(v8::Isolate::GetCurrent(), std::move(store)));
}

}  // namespace pmc::node
