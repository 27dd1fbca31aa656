#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/array.h"
#include "core/error.h"
#include "core/foreign.h"
#include "core/names.h"
#include "core/wide_text.h"

namespace pmc {

enum class Collection : uint8_t { List, Tuple, Set, FrozenSet, Dict };

// An integer that does not fit int64. The magnitude is little-endian.
struct BigInteger {
  bool negative;
  std::span<const uint8_t> magnitude;
};

// Builds a value in one place (JS, Python, a container, a format) from the events of a reader that walks it in
// another. Any reader drives any writer. Events throw Error, to which the reader adds the path; a writer that has
// thrown takes no more events. Views passed to an event last only until it returns.
//
//   value   = leaf | reference | anchor (leaf | compound) | compound
//   compound= [tupleFields] begin(List, Tuple, Set or FrozenSet) value* end
//           | begin(Dict) ((field | key value) value)* end
//           | beginNamed value* (field value)* end
class Writer {
 public:
  Writer() = default;
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  virtual ~Writer() = default;

  virtual void none() = 0;
  virtual void boolean(bool value) = 0;
  virtual void integer(int64_t value) = 0;
  virtual void bigInteger(BigInteger value) = 0;
  virtual void real(double value) = 0;
  // Several consecutive items of a list or tuple.
  virtual void reals(std::span<const double> values) {
    for (double value : values) real(value);
  }
  virtual void complex(std::complex<double> value) = 0;
  // A number whose width matters: `info(dtype).size` bytes in native order, not necessarily aligned.
  virtual void scalar(DType dtype, const void* value) = 0;
  // UTF-8, in which lone surrogates are allowed (WTF-8). `ascii` is a promise when true and says nothing when false.
  virtual void string(std::string_view text, bool ascii) = 0;
  // Text as JavaScript keeps it. These convert it for `string`, unless the writer has a shorter way.
  virtual void latin1(std::string_view text);
  virtual void utf16(const std::byte* units, size_t count);
  // Text as Python keeps it. False if the writer wants `string` instead.
  virtual bool codePoints(CodePoints) { return false; }
  virtual void bytes(std::span<const std::byte> content) = 0;
  virtual void array(const Array& value) = 0;
  // `first` starts at the first element, and has the others `byteStrides` apart. Most places need a row-major copy.
  virtual void stridedArray(const Array& first, std::span<const ptrdiff_t> byteStrides) {
    array(gathered(first.dtype, first.shape, byteStrides, first.data));
  }
  virtual void foreign(const std::shared_ptr<Foreign>& object) = 0;

  // `size` is exact: items, or a dict's entries. A reader of untrusted data checks it against its input first.
  void begin(Collection kind, size_t size) {
    descend();
    onBegin(kind, size);
  }
  // A registered type, as a call of its constructor: `size` arguments, positional ones first. A type with fields
  // sends each by name; one with an encode function sends one positional value. Version 0 means unversioned.
  void beginNamed(const Name& type, uint32_t version, size_t size) {
    descend();
    onBeginNamed(type, version, size);
  }
  void end() {
    onEnd();
    depth_--;
  }
  // The string key of the next value. Names come from this writer's names().
  virtual void field(const Name& name) = 0;
  // The next value, of any kind, is a dict key.
  virtual void key() = 0;
  // The tuple that begins next is a namedtuple. Only a hint.
  virtual void tupleFields(std::span<const Name* const>) {}
  // Before tupleFields: the tuple is a copy of this object, which has these further members. Only a hint.
  virtual void tupleSource(const std::shared_ptr<Foreign>&, std::span<const Name* const>) {}

  // The next value (a compound, array, bytes or foreign object) may be met again, even inside itself. Most anchors are
  // never referred to. Ids count from zero.
  uint32_t anchor() {
    onAnchor(anchors_);
    return anchors_++;
  }
  virtual void reference(uint32_t anchor) = 0;

  NameTable& names() { return names_; }

 protected:
  virtual void onBegin(Collection kind, size_t size) = 0;
  virtual void onBeginNamed(const Name& type, uint32_t version, size_t size) = 0;
  virtual void onEnd() = 0;
  virtual void onAnchor(uint32_t anchor) = 0;

  // For writers that are reused from one value to the next.
  void restart() {
    depth_ = 0;
    anchors_ = 0;
    names_.clear();
    if (converted_.capacity() > kConvertedKept) std::string().swap(converted_);
  }

 private:
  static constexpr size_t kConvertedKept = 4096;

  void descend() {
    if (++depth_ > kMaxDepth) {
      throw Error("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
    }
  }

  size_t depth_ = 0;
  uint32_t anchors_ = 0;
  NameTable names_;
  std::string converted_;
};

}  // namespace pmc
