#pragma once

#include <string>
#include <vector>

#include "core/formats/binary_writer.h"
#include "transport/segment.h"

// Values for another process: a sequence of BINARY items. What only matters to a live call (that an array is in shared
// memory or has no type, or the fields of a namedtuple) goes in the named value `pmc.hint(text, value)`.
namespace pmc::transport {

// Passes every event on. Names and anchors are numbered afresh by the next writer.
class Relay : public Writer {
 public:
  explicit Relay(Writer& next) : next_(next) {}

  void none() override { next_.none(); }
  void boolean(bool value) override { next_.boolean(value); }
  void integer(int64_t value) override { next_.integer(value); }
  void bigInteger(BigInteger value) override { next_.bigInteger(value); }
  void real(double value) override { next_.real(value); }
  void reals(std::span<const double> values) override { next_.reals(values); }
  void complex(std::complex<double> value) override { next_.complex(value); }
  void scalar(DType dtype, const void* value) override { next_.scalar(dtype, value); }
  void string(std::string_view text, bool ascii) override { next_.string(text, ascii); }
  void bytes(std::span<const std::byte> content) override { next_.bytes(content); }
  void array(const Array& value) override { next_.array(value); }
  void foreign(const std::shared_ptr<Foreign>& object) override { next_.foreign(object); }
  void field(const Name& name) override { next_.field(translated(name)); }
  void key() override { next_.key(); }
  void reference(uint32_t anchor) override { next_.reference(anchors_.at(anchor)); }

 protected:
  void onBegin(Collection kind, size_t size) override { next_.begin(kind, size); }
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override {
    next_.beginNamed(translated(type), version, size);
  }
  void onEnd() override { next_.end(); }
  void onAnchor(uint32_t) override { anchors_.push_back(next_.anchor()); }

  Writer& next_;

 private:
  const Name& translated(const Name& name);

  std::vector<const Name*> names_;
  std::vector<uint32_t> anchors_;
};

class Packer final : public Relay {
 public:
  // Without `sharesMemory`, for another machine, every array is written out.
  Packer(BinaryWriter& next, bool sharesMemory) : Relay(next), sharesMemory_(sharesMemory) {}

  // The sender keeps these until the receiver has read the message.
  std::vector<std::shared_ptr<Segment>> segments;

  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void tupleFields(std::span<const Name* const> fields) override;

 private:
  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void beginHint(const std::string& text);

  bool sharesMemory_;
  bool nextIsHinted_ = false;
  std::vector<bool> hinted_;
};

// Sends each value of a message to `out`.
void unpack(std::span<const std::byte> message, Writer& out);

}  // namespace pmc::transport
