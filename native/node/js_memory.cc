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
class Lease {
 public:
  Lease(std::shared_ptr<Block> owner, std::shared_ptr<Mailbox> mailbox)
      : owner_(std::move(owner)), mailbox_(std::move(mailbox)) {
    mailbox_->sharedArrays++;
  }
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() { mailbox_->sharedArrays--; }

 private:
  std::shared_ptr<Block> owner_;
  std::shared_ptr<Mailbox> mailbox_;
};

// V8 counts this memory as its own, and collects sooner for it.
std::shared_ptr<v8::BackingStore> countedStore(const Array& array, std::shared_ptr<Mailbox> mailbox) {
  auto end = [](void*, size_t, void* lease) { std::unique_ptr<Lease>(static_cast<Lease*>(lease)); };
  auto lease = std::make_unique<Lease>(array.owner, std::move(mailbox));
  return v8::ArrayBuffer::NewBackingStore(array.data, array.byteSize(), end, lease.release());
}

// V8 does not count a store with the empty deleter. A collection for each fetch of one long-lived array would free
// nothing.
std::shared_ptr<v8::BackingStore> uncountedStore(const Array& array, std::shared_ptr<Mailbox> mailbox) {
  struct Leased {
    Lease lease;
    std::unique_ptr<v8::BackingStore> store;
    Leased(const Array& array, std::shared_ptr<Mailbox> mailbox)
        : lease(array.owner, std::move(mailbox)),
          store(v8::ArrayBuffer::NewBackingStore(array.data, array.byteSize(), v8::BackingStore::EmptyDeleter,
                                                 nullptr)) {}
  };
  auto leased = std::make_shared<Leased>(array, std::move(mailbox));
  return {leased, leased->store.get()};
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

napi_value externalSharedBuffer(std::shared_ptr<Block> block) {
  using Owner = std::shared_ptr<Block>;
  auto end = [](void*, size_t, void* owner) { std::unique_ptr<Owner>(static_cast<Owner*>(owner)); };
  auto store = v8::SharedArrayBuffer::NewBackingStore(block->data(), block->size(), end,
                                                      std::make_unique<Owner>(block).release());
  return std::bit_cast<napi_value>(v8::SharedArrayBuffer::New(v8::Isolate::GetCurrent(), std::move(store)));
}

void collectGarbage() { v8::Isolate::GetCurrent()->LowMemoryNotification(); }

napi_value externalBuffer(const Array& array, std::shared_ptr<Mailbox> mailbox) {
  auto store = (array.heldElsewhere ? uncountedStore : countedStore)(array, std::move(mailbox));
  return std::bit_cast<napi_value>(v8::ArrayBuffer::New(v8::Isolate::GetCurrent(), std::move(store)));
}

}  // namespace pmc::node
