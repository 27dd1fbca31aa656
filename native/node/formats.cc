// Stored values to and from the tape. None of it needs Python.

#include "node/formats.h"
#include <cmath>

#include "core/formats/binary_writer.h"
#include "core/formats/tree.h"
#include "core/relay.h"
#include "core/unicode.h"
#include "node/exports.h"
#include "node/reused.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

Format formatOf(Napi::Value value) { return static_cast<Format>(uintOf(value)); }

// A number that JavaScript would take for another kind is a value named after its dtype.
class WidthNamer final : public Relay {
 public:
  WidthNamer(Writer& next, size_t levels) : Relay(next), levels_(levels) {}

  void real(double value) override { value == std::floor(value) ? scalar(DType::Float64, &value) : next_.real(value); }
  void scalar(DType dtype, const void* value) override {
    if (depth_ > levels_) return next_.scalar(dtype, value);
    next_.beginNamed(next_.names().intern(pmc::info(dtype).name), 0, 1);
    next_.scalar(dtype, value);
    next_.end();
  }

 private:
  void onBegin(Collection kind, size_t size) override { depth_++, Relay::onBegin(kind, size); }
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override {
    depth_++, Relay::onBeginNamed(type, version, size);
  }
  void onEnd() override { depth_--, Relay::onEnd(); }

  size_t levels_, depth_ = 0;
};

// (port, format, is JSON)
Napi::Value encode(Environment& environment, const Info& info) {
  Message& message = environment.port(info[0]).message;
  return writeAs(
      info.Env(), formatOf(info[1]), [&](Writer& out) { TapeReader(message, out).read(); }, info[2].ToBoolean());
}

// (port, source, format, options)
Napi::Value decode(Environment& environment, const Info& info) {
  Source source(info);
  Port& port = environment.port(info[0]);
  Reused<TapeWriter> writer;
  writer->start(port.message, *environment.mailbox());
  if (Napi::Value levels = info[3].As<Napi::Object>().Get("namesWidthsTo"); levels.IsNumber()) {
    WidthNamer namer(*writer, uintOf(levels));
    source.readInto(namer);
  } else {
    source.readInto(*writer);
  }
  writer->finish(Status::Value);
  return environment.present(port);
}

// (port, source, format, options, new format, is JSON)
Napi::Value convert(Environment&, const Info& info) {
  Source source(info);
  return writeAs(info.Env(), formatOf(info[4]), [&](Writer& out) { source.readInto(out); }, info[5].ToBoolean());
}

Napi::Value detect(Environment&, const Info& info) {
  return Napi::Number::New(info.Env(), static_cast<int>(detectFormat(bytesOf(info[0]))));
}

Napi::Value textOfFile(Environment&, const Info& info) {
  return Napi::String::New(info.Env(), decodeText(bytesOf(info[0])));
}

}  // namespace

std::span<const std::byte> bytesOf(Napi::Value array) {
  auto bytes = array.As<Napi::Uint8Array>();
  return std::as_bytes(std::span(bytes.Data(), bytes.ElementLength()));
}

Napi::Value toBuffer(Napi::Env env, BinaryWriter& writer) {
  auto buffer = Napi::Buffer<std::byte>::New(env, writer.size());
  writer.copyTo(buffer.Data());
  return buffer;
}

Napi::Value writeAs(Napi::Env env, Format format, const std::function<void(Writer&)>& read, bool isJson) {
  if (format == Format::Binary) {
    BinaryWriter writer;
    read(writer);
    return toBuffer(env, writer);
  }
  TreeWriter writer;
  read(writer);
  Node root = writer.finish();
  return Napi::String::New(env, format == Format::Xml ? printXml(root) : isJson ? printJson(root) : printText(root));
}

Source::Source(const Info& info) : format_(formatOf(info[2])) {
  auto options = info[3].As<Napi::Object>();
  options_.bareWords = options.Get("bareWords").ToBoolean();
  options_.isAcyclic = options.Get("isAcyclic").ToBoolean();
  options_.isJson = options.Get("isJson").ToBoolean();
  options_.keepsSpelling = options.Get("keepsSpelling").ToBoolean();
  if (Napi::Value limit = options.Get("maxExpansion"); limit.IsNumber()) {
    options_.maxExpansion = static_cast<uint64_t>(limit.As<Napi::Number>().Int64Value());
  }
  if (info[1].IsString()) {
    std::u16string units = info[1].As<Napi::String>();
    utf16ToWtf8(reinterpret_cast<const std::byte*>(units.data()), units.size(), text_);
  } else {
    bytes_ = bytesOf(info[1]);
    if (format_ == Format::Text) text_ = decodeText(bytes_);
  }
}

void Source::readInto(Writer& out) const {
  if (format_ == Format::Binary) return readBinary(bytes_, out, options_);
  format_ == Format::Text ? readText(text_, out, options_) : readXmlEvents(bytes_, out, options_);
}

void addFormats(Exports& exports) {
  exports.add<encode>("encode");
  exports.add<decode>("decode");
  exports.add<convert>("convert");
  exports.add<detect>("detectFormat");
  exports.add<textOfFile>("decodeText");
}

}  // namespace pmc::node
