#pragma once

#include <span>
#include <vector>

#include "core/recent_texts.h"
#include "core/writer.h"
#include "python/named.h"
#include "python/objects.h"

namespace pmc::py {

// Builds Python objects, with the GIL. Items wait on one stack until their collection ends.
class ObjectWriter final : public Writer {
 public:
  ObjectWriter() = default;
  ~ObjectWriter() override { clear(); }

  // The finished top-level values, in order.
  std::span<Ref> results() { return stack_; }
  Ref takeResult();
  size_t finishedCount() const { return frames_.empty() ? stack_.size() : frames_.front().start; }
  // Lets go of all but the results.
  void finish();
  // Lets go of everything, ready for other values.
  void clear();
  // For each object that the collector tracks. A pause lasts until `finish`.
  void pauseCollectorIfBusy();

  void none() override { push(py::none()); }
  void boolean(bool value) override { push(newBool(value)); }
  void integer(int64_t value) override { push(newInt(value)); }
  void bigInteger(BigInteger value) override;
  void real(double value) override { push(checked(PyFloat_FromDouble(value))); }
  void reals(std::span<const double> values) override;
  void complex(std::complex<double> value) override;
  void scalar(DType dtype, const void* value) override;
  void string(std::string_view text, bool ascii) override;
  void latin1(std::string_view text) override;
  void utf16(const std::byte* units, size_t count) override;
  void bytes(std::span<const std::byte> content) override { push(newBytes(content)); }
  void array(const Array& value) override;
  void stridedArray(const Array& first, std::span<const ptrdiff_t> byteStrides) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void field(const Name& name) override;
  void key() override {}
  void reference(uint32_t anchor) override;

 private:
  static constexpr uint32_t kNoAnchor = UINT32_MAX;

  struct Frame {
    Collection kind;
    bool hashed;  // part of a key or a set member, so it must come out immutable
    uint32_t anchor;
    size_t size;
    size_t start;      // on the stack
    const Name* type;  // null unless this is a registered type
    uint32_t version;
    size_t firstField;  // on the stack: from there on, names alternate with values
  };

  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void onAnchor(uint32_t anchor) override;

  void push(Ref value) {
    if (pendingAnchor_ != kNoAnchor) [[unlikely]]
      takeAnchor(value);
    stack_.push_back(std::move(value));
  }
  template <typename Make>
  void pushText(std::string_view bytes, uint8_t form, Make make);
  void takeAnchor(const Ref& value);
  bool nextIsHashed() const;
  Ref shellFor(uint32_t anchor);
  Ref build(const Frame& frame, std::span<Ref> items, Ref shell);

  std::vector<Ref> stack_;
  std::vector<Frame> frames_;
  std::vector<Ref> anchored_;  // null while the value is unfinished and nothing refers to it
  std::vector<Ref> fieldNames_;
  uint32_t pendingAnchor_ = kNoAnchor;
  size_t compounds_ = 0;
  bool pausedCollector_ = false;
  RecentTexts recent_;
  std::vector<Ref> recentStrings_;
  NamedBuilder named_;
};

}  // namespace pmc::py
