#include "node/memory/v8_stores.h"

#include <new>

#include "core/error.h"
#include "os/program.h"

namespace pmc::node::v8_stores {
namespace {

using Deleter = void (*)(void* data, size_t size, void* context);

// A std::unique_ptr<BackingStore> while V8 returns it. Having a destructor, it is returned the same way.
struct Returned {
  void* store;
  ~Returned() {}
};

#ifdef _WIN32
// Microsoft's x64 convention, spelt out so that every compiler follows it: a class is returned through a pointer that
// comes after `this`, and the callee destroys its arguments.
using GetStore = void (*)(napi_value buffer, HostPointer* result);
using NewBuffer = void (*)(napi_value* result, void* isolate, HostPointer* store);
#else
using GetStore = HostPointer (*)(napi_value buffer);
using NewBuffer = napi_value (*)(void* isolate, HostPointer store);
#endif

// The functions of ArrayBuffer, or of SharedArrayBuffer. A napi_value is a v8::Local by another name.
struct BufferClass {
  bool (*isInstance)(napi_value);
  GetStore getStore;
  Returned (*newStore)(void* data, size_t size, Deleter deleter, void* context);
  NewBuffer newBuffer;
};

struct {
  BufferClass plain;
  BufferClass shared;
  void* (*data)(void* store);
  size_t (*byteLength)(void* store);
  void (*destroyStore)(void* store);
  void (*freeStore)(void* store);
  Deleter emptyDeleter;
  void* (*currentIsolate)();
  void (*lowMemory)(void* isolate);
} v8;

template <typename Function>
bool lookUp(Function& function, const std::string& symbol) {
  function = reinterpret_cast<Function>(os::findInProgram(symbol.c_str()));
  return function != nullptr;
}

// The name of `New` holds that of the library whose shared_ptr it takes, so a V8 built with another is not found.
#ifdef _WIN32

bool lookUpClass(BufferClass& to, const std::string& name) {
  std::string sharedStore = "V?$shared_ptr@VBackingStore@v8@@@std@@";
  std::string uniqueStore = "V?$unique_ptr@VBackingStore@v8@@U?$default_delete@VBackingStore@v8@@@std@@@std@@";
  return lookUp(to.isInstance, "?Is" + name + "@Value@v8@@QEBA_NXZ") &&
         lookUp(to.getStore, "?GetBackingStore@" + name + "@v8@@QEAA?A" + sharedStore + "XZ") &&
         lookUp(to.newStore, "?NewBackingStore@" + name + "@v8@@SA?A" + uniqueStore + "PEAX_KP6AX010@Z0@Z") &&
         lookUp(to.newBuffer,
                "?New@" + name + "@v8@@SA?AV?$Local@V" + name + "@v8@@@2@PEAVIsolate@2@" + sharedStore + "@Z");
}

bool lookUpRest() {
#if defined(_M_ARM64) || defined(__aarch64__)
  return false;
#else
  return lookUp(v8.data, "?Data@BackingStore@v8@@QEBAPEAXXZ") &&
         lookUp(v8.byteLength, "?ByteLength@BackingStore@v8@@QEBA_KXZ") &&
         lookUp(v8.destroyStore, "??1BackingStore@v8@@QEAA@XZ") &&
         lookUp(v8.freeStore, "??3BackingStore@v8@@SAXPEAX@Z") &&
         lookUp(v8.emptyDeleter, "?EmptyDeleter@BackingStore@v8@@SAXPEAX_K0@Z") &&
         lookUp(v8.currentIsolate, "?GetCurrent@Isolate@v8@@SAPEAV12@XZ") &&
         lookUp(v8.lowMemory, "?LowMemoryNotification@Isolate@v8@@QEAAXXZ");
#endif
}

HostPointer getStore(const BufferClass& from, napi_value buffer) {
  HostPointer store;
  from.getStore(buffer, &store);
  return store;
}

napi_value wrap(const BufferClass& as, HostPointer store) {
  alignas(16) std::byte argument[sizeof store];
  napi_value buffer;
  as.newBuffer(&buffer, v8.currentIsolate(), new (argument) HostPointer(std::move(store)));
  return buffer;
}

#else

bool lookUpClass(BufferClass& to, const std::string& name) {
#ifdef __APPLE__
  std::string sharedStore = "NSt3__110shared_ptrINS_12BackingStoreEEE";
#else
  std::string sharedStore = "St10shared_ptrINS_12BackingStoreEE";
#endif
  auto spelt = [](const std::string& word) { return std::to_string(word.size()) + word; };
  std::string member = "_ZN2v8" + spelt(name);
  return lookUp(to.isInstance, "_ZNK2v85Value" + spelt("Is" + name) + "Ev") &&
         lookUp(to.getStore, member + "15GetBackingStoreEv") &&
         lookUp(to.newStore, member + "15NewBackingStoreEPvmPFvS1_mS1_ES1_") &&
         lookUp(to.newBuffer, member + "3NewEPNS_7IsolateE" + sharedStore);
}

bool lookUpRest() {
  v8.freeStore = ::operator delete;
  return lookUp(v8.data, "_ZNK2v812BackingStore4DataEv") &&
         lookUp(v8.byteLength, "_ZNK2v812BackingStore10ByteLengthEv") &&
         lookUp(v8.destroyStore, "_ZN2v812BackingStoreD1Ev") &&
         lookUp(v8.emptyDeleter, "_ZN2v812BackingStore12EmptyDeleterEPvmS1_") &&
         lookUp(v8.currentIsolate, "_ZN2v87Isolate10GetCurrentEv") &&
         lookUp(v8.lowMemory, "_ZN2v87Isolate21LowMemoryNotificationEv");
}

HostPointer getStore(const BufferClass& from, napi_value buffer) { return from.getStore(buffer); }

napi_value wrap(const BufferClass& as, HostPointer store) {
  return as.newBuffer(v8.currentIsolate(), std::move(store));
}

#endif

struct EndStore {
  void operator()(void* store) const {
    v8.destroyStore(store);
    v8.freeStore(store);
  }
};

struct LeasedStore {
  Lease lease;
  std::unique_ptr<void, EndStore> store;
};

napi_value newOfClass(const BufferClass& as, std::span<std::byte> bytes, Lease lease, bool isCounted) {
  // The lease frees the memory, so neither deleter has work to do. V8 counts any store but one with its own.
  Deleter deleter = isCounted ? +[](void*, size_t, void*) {} : v8.emptyDeleter;
  std::unique_ptr<void, EndStore> store(as.newStore(bytes.data(), bytes.size(), deleter, nullptr).store);
  void* address = store.get();
  return wrap(as, HostPointer::owning<LeasedStore>(address, std::move(lease), std::move(store)));
}

}  // namespace

bool find() {
  static const bool found =
      lookUpClass(v8.plain, "ArrayBuffer") && lookUpClass(v8.shared, "SharedArrayBuffer") && lookUpRest();
  return found;
}

HostPointer storeOf(napi_value buffer) {
  if (v8.plain.isInstance(buffer)) return getStore(v8.plain, buffer);
  if (v8.shared.isInstance(buffer)) return getStore(v8.shared, buffer);
  throw Error("expected an ArrayBuffer or SharedArrayBuffer, found another object");
}

std::span<std::byte> bytesOf(const HostPointer& store) {
  return {static_cast<std::byte*>(v8.data(store.get())), v8.byteLength(store.get())};
}

napi_value newBuffer(std::span<std::byte> bytes, Lease lease, bool isCounted) {
  return newOfClass(v8.plain, bytes, std::move(lease), isCounted);
}

napi_value newSharedBuffer(std::span<std::byte> bytes, Lease lease) {
  return newOfClass(v8.shared, bytes, std::move(lease), true);
}

void collectGarbage() { v8.lowMemory(v8.currentIsolate()); }

}  // namespace pmc::node::v8_stores
