#pragma once

#include <functional>

#include "core/formats/binary_writer.h"
#include "core/formats/tree.h"
#include "node/exports.h"

namespace pmc::node {

// Of a Uint8Array. Valid until JavaScript next runs.
std::span<const std::byte> bytesOf(Napi::Value array);

Napi::Value toBuffer(Napi::Env env, BinaryWriter& writer);

// A Buffer for BINARY, else a string. `isJson` narrows TEXT.
Napi::Value writeAs(Napi::Env env, Format format, const std::function<void(Writer&)>& read, bool isJson = false);

// Stored data, from the arguments (port, source, format, options) that withSource in ts/formats/codec.ts passes.
class Source {
 public:
  explicit Source(const Napi::CallbackInfo& info);
  void readInto(Writer& out) const;

 private:
  Format format_;
  ReadOptions options_;
  std::span<const std::byte> bytes_;
  std::string text_;
};

void addFormats(Exports& exports);

}  // namespace pmc::node
