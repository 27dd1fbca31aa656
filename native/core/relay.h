#pragma once

#include <vector>

#include "core/writer.h"

namespace pmc {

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
  const Name& translated(const Name& name) {
    if (name.id >= names_.size()) names_.resize(names().size());
    if (!names_[name.id]) names_[name.id] = &next_.names().intern(name.text);
    return *names_[name.id];
  }

  std::vector<const Name*> names_;
  std::vector<uint32_t> anchors_;
};

}  // namespace pmc
