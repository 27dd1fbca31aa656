#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/formats/cbor.h"
#include "core/writer.h"

namespace pmc {

// Writes one value as BINARY. Then ask for size(), and copyTo() memory of that size.
class BinaryWriter final : public Writer {
 public:
  size_t size();
  void copyTo(std::byte* destination) const;

  void none() override { put(cbor::kNull); }
  void boolean(bool value) override { put(value ? cbor::kTrue : cbor::kFalse); }
  void integer(int64_t value) override;
  void bigInteger(BigInteger value) override;
  void real(double value) override;
  void complex(std::complex<double> value) override;
  void scalar(DType dtype, const void* value) override;
  void string(std::string_view text, bool ascii) override;
  void bytes(std::span<const std::byte> content) override;
  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void field(const Name& name) override;
  void key() override { keyAt_ = used_; }
  void reference(uint32_t anchor) override;

 private:
  struct Frame {
    bool hashesItems;  // a set, or a tuple inside a key
    const Name* type = nullptr;
    uint32_t version = 0;
    bool hasFields = false;
    size_t size = 0, start = 0, content = 0;  // where the tag and the arguments begin
    size_t insertions = 0;                    // how many there were then
  };

  // What goes between the bytes at the end: a mark for an anchor that was used, a reference, whose number depends on
  // those marks, or a large array, which is then copied only once.
  struct Insertion {
    enum class Kind : uint8_t { UnusedAnchor, Anchor, Reference, Array };
    size_t offset;
    Kind kind;
    size_t index;
  };

  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void onAnchor(uint32_t anchor) override;

  uint8_t* claim(size_t size) {
    if (size > capacity_ - used_) grow(size);
    return buffer_.get() + std::exchange(used_, used_ + size);
  }
  void grow(size_t size);
  void put(uint8_t byte) { *claim(1) = byte; }
  void head(cbor::Major major, uint64_t argument);
  void append(cbor::Major major, const void* data, size_t size);
  void beginObject(std::string_view name, size_t arguments);
  void beginNamedObject(const Frame& frame, size_t arguments);
  void elements(const Array& value);
  void beginFields(Frame& frame);
  void useStandardTag(const Frame& frame);
  template <typename Sink>
  void assemble(Sink&& sink) const;

  std::unique_ptr<uint8_t[]> buffer_;
  size_t used_ = 0, capacity_ = 0, keyAt_ = SIZE_MAX;
  std::vector<Frame> frames_;
  std::vector<Insertion> insertions_;
  std::vector<size_t> anchors_;  // into insertions_
  std::vector<Array> arrays_;
  std::vector<std::string> encodedNames_;
};

}  // namespace pmc
