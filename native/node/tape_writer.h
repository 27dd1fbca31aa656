#pragma once

#include <unordered_map>
#include <vector>

#include "core/recent_texts.h"
#include "core/writer.h"
#include "node/message.h"

namespace pmc::node {

class Mailbox;

// Writes values for ts/tape/decoder.ts. Touches no JavaScript, so it runs on any thread.
class TapeWriter final : public Writer {
 public:
  // Replaces the content of `message`, which the owner of `recipient` will read.
  void start(Message& message, const Mailbox& recipient);
  // Writes the header, with `count` top-level values.
  void finish(Status status, uint32_t count = 1);
  // For Reused.
  void clear() {}

  void none() override { put(Tag::None); }
  void boolean(bool value) override { put(value ? Tag::True : Tag::False); }
  void integer(int64_t value) override;
  void bigInteger(BigInteger value) override;
  void real(double value) override { put(Tag::Real, value); }
  void reals(std::span<const double> values) override;
  void complex(std::complex<double> value) override { put(Tag::Complex, value.real(), value.imag()); }
  void scalar(DType dtype, const void* value) override;
  void string(std::string_view text, bool ascii) override;
  bool codePoints(CodePoints text) override;
  void bytes(std::span<const std::byte> content) override;
  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void field(const Name& name) override;
  void key() override;
  void tupleFields(std::span<const Name* const> fields) override;
  void tupleSource(const std::shared_ptr<Foreign>& object, std::span<const Name* const> members) override;
  void reference(uint32_t anchor) override;

 private:
  // A sequence of keys: those of `parent`, then `name`. Shape 0 has none.
  struct Shape {
    uint32_t parent, name, uses, length;
    uint32_t lastChild, lastChildName;
  };
  struct Frame {
    uint32_t offset;
    Tag tag;
    uint32_t shape;
    uint32_t pendingKey;  // the offset of a key that may not be a string
  };

  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void onAnchor(uint32_t) override { anchors_.push_back(offset()); }

  uint32_t offset() const { return static_cast<uint32_t>(cursor_ - start_); }
  void ensure(size_t size) {
    if (size > static_cast<size_t>(limit_ - cursor_)) grow(size);
  }
  void grow(size_t size);
  template <typename... Parts>
  void put(Parts... parts) {
    ensure((sizeof parts + ...));
    std::byte* cursor = cursor_;
    ((std::memcpy(cursor, &parts, sizeof parts), cursor += sizeof parts), ...);
    cursor_ = cursor;
  }
  void putText(std::string_view text, bool ascii);
  // Marks a text to be remembered. True if it has been, and needs no more.
  bool putIfRecent(std::string_view bytes, uint8_t form);
  template <typename Write>
  void putUtf16(size_t mostUnits, Write write);
  void append(const void* data, size_t size);
  uint32_t childOf(uint32_t shape, const Name& name);
  uint32_t extend(uint32_t shape, const Name& name);
  void settleKey(Frame& frame);

  Message* message_ = nullptr;
  const Mailbox* recipient_ = nullptr;
  std::byte* start_ = nullptr;
  std::byte* cursor_ = nullptr;
  std::byte* limit_ = nullptr;
  std::vector<Frame> frames_;
  std::vector<Shape> shapes_;
  std::unordered_map<uint64_t, uint32_t> children_;
  std::vector<uint32_t> anchors_;
  uint32_t tupleShape_ = 0;
  RecentTexts recent_;
};

}  // namespace pmc::node
