#pragma once

#include "core/container/kinds.h"

// Containers as one more place that values are read from and written to.
namespace pmc {

// One holder of a container, as it crosses between the languages.
class ContainerRef final : public Foreign {
 public:
  ContainerRef(PMCC container, uint8_t flags)
      : Foreign(Origin::Container), container_(std::move(container)), flags_(flags) {}

  const PMCC& container() const { return container_; }
  uint8_t flags() const { return flags_; }
  const void* identity() const override { return container_.cell().get(); }
  std::string describe() const override { return "a container"; }
  bool writeByValue(Writer& out) const override;

 private:
  PMCC container_;
  uint8_t flags_;
};

struct WriteOptions {
  bool isConst = false;
  // The reader has no read-only memory, and takes a const array as it is rather than a copy. Frozen ones are copied.
  bool sharesConstArrays = false;
  bool marksInterned = false;
  // For printing: what has no value is described in a string.
  bool describesOpaque = false;
};

// The value at every depth. Arrays are shared.
void writeContainer(const PMCC& container, Writer& out, WriteOptions options = {});

// Builds containers. Arrays are copied, and a container in the value is put in as itself.
class ContainerWriter final : public Writer {
 public:
  // After the last event: the top-level values, in order, of which the writer keeps no other holder.
  std::vector<Item>& results() {
    anchored_.clear();
    return stack_;
  }

  void none() override { push({}); }
  void boolean(bool value) override { push({make(value)}); }
  void integer(int64_t value) override { push({make(Integer::of(value))}); }
  void bigInteger(BigInteger value) override { push({make(Integer::of(value))}); }
  void real(double value) override { push({make(value)}); }
  void complex(std::complex<double> value) override { push({make(value)}); }
  void scalar(DType dtype, const void* value) override { push({makeScalar(dtype, value)}); }
  void string(std::string_view text, bool) override { push({make(std::string(text))}); }
  void bytes(std::span<const std::byte> content) override;
  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void field(const Name& name) override;
  void key() override {}
  void reference(uint32_t anchor) override;

 private:
  struct Frame {
    Collection kind;
    std::optional<Record> record;
    size_t start;
    std::optional<uint32_t> anchor;
  };

  void onBegin(Collection kind, size_t) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t) override;
  void onEnd() override;
  void onAnchor(uint32_t anchor) override;
  void push(Item item);

  std::vector<Item> stack_;
  std::vector<Frame> frames_;
  std::vector<std::optional<Item>> anchored_;
  std::optional<uint32_t> pendingAnchor_;
};

// A frozen copy in which lists are tuples and sets are frozen, as a key or a set member is.
PMCC keyFor(const PMCC& value);

}  // namespace pmc
