#include "node/memory/napi_buffers.h"

#include <cstring>
#include <mutex>
#include <random>
#include <unordered_map>

#include "core/error.h"
#include "core/lasting.h"

namespace pmc::node::napi_buffers {
namespace {

struct External {
  size_t size;
  Lease lease;
};

struct Token {
  std::shared_ptr<Block> block;
  bool isRedeemed = false;
  bool isCollected = false;
};

struct Tables {
  std::mutex mutex;
  std::unordered_multimap<const void*, std::unique_ptr<External>> externals;
  std::unordered_map<uint64_t, Token> tokens;
  // From a random start, so that no other buffer passes for a token.
  uint64_t lastToken = uint64_t{std::random_device()()} << 32;
};

Lasting<Tables> tables;

Napi::Object construct(const char* className, Napi::Value argument) {
  return argument.Env().Global().Get(className).As<Napi::Function>().New({argument});
}

void endExternal(void* data, void* external) {
  std::unique_ptr<External> ended;
  std::lock_guard lock(tables->mutex);
  auto entry = tables->externals.equal_range(data).first;
  while (entry->second.get() != external) ++entry;
  ended = std::move(tables->externals.extract(entry).mapped());
}

// Bun runs Node-API's finalizers only between turns of the event loop. Its own function frees during the collection.
napi_value wrapInBun(Napi::Function toArrayBuffer, std::span<std::byte> bytes, External* external) {
  auto number = [&](auto value) { return Napi::Number::New(toArrayBuffer.Env(), static_cast<double>(value)); };
  auto address = [&](auto* pointer) { return number(reinterpret_cast<uintptr_t>(pointer)); };
  Napi::Value buffer = toArrayBuffer.Call(
      {address(bytes.data()), number(0), number(bytes.size()), address(external), address(endExternal)});
  // It returns its errors.
  if (!buffer.IsArrayBuffer()) throw Napi::Error(buffer.Env(), buffer);
  return buffer;
}

napi_value wrap(Napi::Env env, std::span<std::byte> bytes, External* external) {
  static const bool isBun = env.Global().Get("Bun").IsObject();
  if (isBun) {
    Napi::Value ffi = env.Global().Get("Bun").As<Napi::Object>().Get("FFI");
    Napi::Value function = ffi.IsObject() ? ffi.As<Napi::Object>().Get("toArrayBuffer") : ffi;
    if (function.IsFunction()) return wrapInBun(function.As<Napi::Function>(), bytes, external);
  }
  napi_value buffer;
  auto end = [](napi_env, void* data, void* hint) { endExternal(data, hint); };
  if (napi_create_external_arraybuffer(env, bytes.data(), bytes.size(), end, external, &buffer) != napi_ok) {
    throw Napi::Error::New(env);
  }
  return buffer;
}

std::shared_ptr<Block> markToken(uint64_t id, bool Token::* mark) {
  std::lock_guard lock(tables->mutex);
  auto found = tables->tokens.find(id);
  if (found == tables->tokens.end()) return nullptr;
  Token& token = found->second;
  token.*mark = true;
  std::shared_ptr<Block> block = token.block;
  if (token.isRedeemed && token.isCollected) tables->tokens.erase(found);
  return block;
}

}  // namespace

std::span<std::byte> bytesOf(Napi::Value buffer) {
  void* data = nullptr;
  size_t size = 0;
  if (buffer.IsArrayBuffer()) {
    napi_get_arraybuffer_info(buffer.Env(), buffer, &data, &size);
  } else if (buffer.IsObject() && buffer.As<Napi::Object>().InstanceOf(
                                      buffer.Env().Global().Get("SharedArrayBuffer").As<Napi::Function>())) {
    // Node-API reads a SharedArrayBuffer only through a view.
    napi_get_typedarray_info(buffer.Env(), construct("Uint8Array", buffer), nullptr, &size, &data, nullptr, nullptr);
  } else {
    throw Error("expected an ArrayBuffer or SharedArrayBuffer, found another object");
  }
  return {static_cast<std::byte*>(data), size};
}

napi_value newBuffer(Napi::Env env, std::span<std::byte> bytes, Lease lease) {
  auto external = std::make_unique<External>(External{bytes.size(), std::move(lease)});
  napi_value buffer = wrap(env, bytes, external.get());
  std::lock_guard lock(tables->mutex);
  tables->externals.emplace(bytes.data(), std::move(external));
  return buffer;
}

std::shared_ptr<Block> ownerOf(std::span<std::byte> bytes) {
  std::lock_guard lock(tables->mutex);
  for (auto [entry, end] = tables->externals.equal_range(bytes.data()); entry != end; ++entry) {
    if (entry->second->size == bytes.size()) return entry->second->lease.owner();
  }
  return nullptr;
}

napi_value newToken(Napi::Env env, std::shared_ptr<Block> block) {
  uint64_t id;
  Napi::Object token = construct("SharedArrayBuffer", Napi::Number::New(env, sizeof id));
  {
    std::lock_guard lock(tables->mutex);
    id = ++tables->lastToken;
    tables->tokens[id] = {std::move(block)};
  }
  std::memcpy(bytesOf(token).data(), &id, sizeof id);
  auto collected = [](napi_env, void* data, void*) {
    markToken(reinterpret_cast<uintptr_t>(data), &Token::isCollected);
  };
  napi_add_finalizer(env, token, reinterpret_cast<void*>(static_cast<uintptr_t>(id)), collected, nullptr, nullptr);
  return token;
}

std::shared_ptr<Block> redeem(Napi::Value token) {
  uint64_t id;
  std::span<std::byte> bytes = bytesOf(token);
  if (bytes.size() != sizeof id) return nullptr;
  std::memcpy(&id, bytes.data(), sizeof id);
  return markToken(id, &Token::isRedeemed);
}

void collectGarbage(Napi::Env env) {
  if (Napi::Value collect = env.Global().Get("gc"); collect.IsFunction()) collect.As<Napi::Function>().Call({});
}

}  // namespace pmc::node::napi_buffers
