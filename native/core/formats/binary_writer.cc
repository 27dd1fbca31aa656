#include "core/formats/binary_writer.h"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "core/formats/cbor_input.h"
#include "core/formats/formats.h"
#include "core/number.h"

namespace pmc {
namespace {

using namespace cbor;

constexpr size_t kLongestHead = 9;
constexpr size_t kLargeArray = 4096;

size_t encodeHead(uint8_t* out, Major major, uint64_t argument) {
  if (argument < 24) {
    *out = static_cast<uint8_t>(major << 5 | argument);
    return 1;
  }
  int width = argument <= 0xFF ? 0 : argument <= 0xFFFF ? 1 : argument <= 0xFFFFFFFF ? 2 : 3;
  size_t size = size_t{1} << width;
  *out = static_cast<uint8_t>(major << 5 | (24 + width));
  for (size_t i = size; i > 0; i--, argument >>= 8) out[i] = static_cast<uint8_t>(argument);
  return 1 + size;
}

std::optional<uint64_t> tagNumberIn(std::string_view name) {
  if (!name.starts_with(kTagPrefix)) return std::nullopt;
  uint64_t tag = 0;
  auto [end, status] = std::from_chars(name.data() + kTagPrefix.size(), name.data() + name.size(), tag);
  return status == std::errc() && end == name.data() + name.size() ? std::optional(tag) : std::nullopt;
}

}  // namespace

void BinaryWriter::grow(size_t size) {
  capacity_ = std::max({2 * capacity_, used_ + size, size_t{256}});
  auto larger = std::make_unique_for_overwrite<uint8_t[]>(capacity_);
  std::copy_n(buffer_.get(), used_, larger.get());
  buffer_ = std::move(larger);
}

inline void BinaryWriter::head(Major major, uint64_t argument) {
  uint8_t* out = claim(kLongestHead);
  used_ -= kLongestHead - encodeHead(out, major, argument);
}

inline void BinaryWriter::append(Major major, const void* data, size_t size) {
  head(major, size);
  if (size) std::memcpy(claim(size), data, size);
}

void BinaryWriter::integer(int64_t value) {
  head(value < 0 ? kNegative : kUnsigned, value < 0 ? ~static_cast<uint64_t>(value) : static_cast<uint64_t>(value));
}

void BinaryWriter::bigInteger(BigInteger value) {
  Integer number = Integer::of(value);
  bool negative = number.negative;
  // A negative one is stored as -1 - n.
  for (size_t i = 0; negative && number.magnitude[i]-- == 0;) i++;
  number = Integer::of({false, number.magnitude});
  if (auto small = number.smallMagnitude()) return head(negative ? kNegative : kUnsigned, *small);
  std::reverse(number.magnitude.begin(), number.magnitude.end());
  head(kTag, negative ? kNegativeBignum : kPositiveBignum);
  append(kBytes, number.magnitude.data(), number.magnitude.size());
}

void BinaryWriter::real(double value) {
  uint8_t* out = claim(9);
  auto bits = std::bit_cast<uint64_t>(value);
  out[0] = kDouble;
  for (int i = 0; i < 8; i++) out[8 - i] = static_cast<uint8_t>(bits >> (8 * i));
}

void BinaryWriter::complex(std::complex<double> value) {
  head(kTag, kComplex);
  head(kArray, 2);
  real(value.real());
  real(value.imag());
}

void BinaryWriter::beginObject(std::string_view name, size_t arguments) {
  head(kTag, kNamedObject);
  head(kArray, 1 + arguments);
  append(kText, name.data(), name.size());
}

void BinaryWriter::scalar(DType dtype, const void* value) {
  beginObject(info(dtype).name, 1);
  writeWidened(*this, dtype, value);
}

void BinaryWriter::string(std::string_view text, bool ascii) {
  if (ascii || text.find('\xED') == text.npos || wellFormedLength(text) == text.size()) {
    return append(kText, text.data(), text.size());
  }
  // CBOR text cannot hold a lone surrogate.
  beginObject("wtf8", 1);
  append(kBytes, text.data(), text.size());
}

void BinaryWriter::bytes(std::span<const std::byte> content) { append(kBytes, content.data(), content.size()); }

void BinaryWriter::elements(const Array& value) {
  if (value.dtype == DType::Bool) {
    head(kTag, kHomogeneous);
    head(kArray, value.count());
    std::transform(value.data, value.data + value.count(), claim(value.count()),
                   [](std::byte element) { return element == std::byte{0} ? kFalse : kTrue; });
    return;
  }
  DType part = value.dtype == DType::Complex64 ? DType::Float32 : std::min(value.dtype, DType::Float64);
  if (part != value.dtype) head(kTag, kComplexArray);
  head(kTag, typedArrayTag(part));
  if (value.byteSize() < kLargeArray) return append(kBytes, value.data, value.byteSize());
  head(kBytes, value.byteSize());
  insertions_.push_back({used_, Insertion::Kind::Array, arrays_.size()});
  arrays_.push_back(value);
}

void BinaryWriter::array(const Array& value) {
  if (value.shape.size() != 1 || value.dtype == DType::Bool) {
    head(kTag, kRowMajor);
    head(kArray, 2);
    head(kArray, value.shape.size());
    for (size_t extent : value.shape) head(kUnsigned, extent);
  }
  elements(value);
}

void BinaryWriter::foreign(const std::shared_ptr<Foreign>& object) { writeForeignByValue(*object, *this); }

// The fields of a named value are one map, in place of the arguments that its head announced.
void BinaryWriter::beginFields(Frame& frame) {
  if (used_ > frame.content)
    throw Error("expected " + frame.type->text + " with values by position or by name, found both");
  used_ = frame.start;
  beginNamedObject(frame, 1);
  head(kMap, frame.size);
  frame.hasFields = true;
}

void BinaryWriter::beginNamedObject(const Frame& frame, size_t arguments) {
  const std::string& name = frame.type->text;
  // The version follows the last `@`. A name that has one, or that means something else here, always gets a version.
  if (frame.version == 0 && name.find('@') == name.npos && !isReservedName(name)) return beginObject(name, arguments);
  beginObject(name + "@" + std::to_string(frame.version), arguments);
}

void BinaryWriter::field(const Name& name) {
  if (Frame& frame = frames_.back(); frame.type && !frame.hasFields) beginFields(frame);
  if (name.id >= encodedNames_.size()) encodedNames_.resize(names().size());
  std::string& encoded = encodedNames_[name.id];
  if (!encoded.empty()) return static_cast<void>(std::memcpy(claim(encoded.size()), encoded.data(), encoded.size()));
  size_t start = used_;
  string(name.text, false);
  encoded.assign(buffer_.get() + start, buffer_.get() + used_);
}

void BinaryWriter::onBegin(Collection kind, size_t size) {
  const Frame* parent = frames_.empty() ? nullptr : &frames_.back();
  // In a key or a member, an array is a tuple and a set is frozen, as other decoders have it too.
  bool hashed = keyAt_ == used_ || (parent && parent->hashesItems);
  // A bare map at the end of a named value would be its fields. This tag means nothing, and tells them apart.
  if (kind == Collection::Dict && parent && parent->type && !parent->hasFields) head(kTag, kSelfDescribed);
  if (!hashed && (kind == Collection::Tuple || kind == Collection::FrozenSet)) {
    beginObject(kind == Collection::Tuple ? "tuple" : "frozenset", size);
  } else {
    if (kind == Collection::Set || kind == Collection::FrozenSet) head(kTag, kSet);
    head(kind == Collection::Dict ? kMap : kArray, size);
  }
  frames_.push_back({kind == Collection::Set || kind == Collection::FrozenSet || (hashed && kind != Collection::Dict)});
}

void BinaryWriter::onBeginNamed(const Name& type, uint32_t version, size_t size) {
  size_t start = used_;
  if (auto tag = size == 1 && version == 0 ? tagNumberIn(type.text) : std::nullopt) {
    head(kTag, *tag);
    frames_.push_back({false});
    return;
  }
  if (wellFormedLength(type.text) < type.text.size()) throw Error("expected a type's name without lone surrogates");
  Frame& frame = frames_.emplace_back(Frame{false, &type, version, false, size, start, 0, insertions_.size()});
  beginNamedObject(frame, size);
  frame.content = used_;
}

void BinaryWriter::onEnd() {
  const Frame& frame = frames_.back();
  if (frame.type && frame.version == 0 && frame.size == 1 && !frame.hasFields && insertions_.size() == frame.insertions)
    useStandardTag(frame);
  frames_.pop_back();
}

// Rewrites a built-in type, just written as a named value, with the tag that other decoders know.
void BinaryWriter::useStandardTag(const Frame& frame) {
  std::string_view name = frame.type->text;
  bool isStandard = name == "datetime" || name == "date" || name == "Decimal" || name == "UUID" || name == "Fraction";
  if (!isStandard && name != kSimpleName) return;
  std::string argument(buffer_.get() + frame.content, buffer_.get() + used_);
  Input input(std::as_bytes(std::span(argument)));
  Head first = input.head();
  std::string_view text = first.major == kText ? input.content(first) : "";
  auto restart = [&](Major major, uint64_t value) {
    used_ = frame.start;
    head(major, value);
  };
  if ((name == "datetime" && isRfc3339(text)) || (name == "date" && text.size() == 10)) {
    restart(kTag, name == "date" ? kDate : kDateTime);
    append(kText, text.data(), text.size());
  } else if (auto parts = name == "Decimal" ? parseDecimal(text) : std::nullopt) {
    restart(kTag, kDecimal);
    head(kArray, 2);
    integer(parts->exponent);
    parts->mantissa.writeTo(*this);
  } else if (auto id = name == "UUID" ? uuidBytes(text) : std::nullopt) {
    restart(kTag, kUuid);
    append(kBytes, id->data(), id->size());
  } else if (std::string_view pair = "\xD8\x1B\x83\x65tuple"; name == "Fraction" && argument.starts_with(pair)) {
    restart(kTag, kRational);
    head(kArray, 2);
    std::copy(argument.begin() + static_cast<ptrdiff_t>(pair.size()), argument.end(),
              claim(argument.size() - pair.size()));
  } else if (name == kSimpleName && first.major == kUnsigned &&
             (first.argument < 20 || (first.argument >= 32 && first.argument < 256))) {
    restart(kSimple, first.argument);
  }
}

void BinaryWriter::onAnchor(uint32_t) {
  anchors_.push_back(insertions_.size());
  insertions_.push_back({used_, Insertion::Kind::UnusedAnchor, 0});
}

void BinaryWriter::reference(uint32_t anchor) {
  insertions_[anchors_.at(anchor)].kind = Insertion::Kind::Anchor;
  head(kTag, kSharedReference);
  insertions_.push_back({used_, Insertion::Kind::Reference, anchors_[anchor]});
}

template <typename Sink>
void BinaryWriter::assemble(Sink&& sink) const {
  size_t done = 0;
  uint8_t bytes[kLongestHead];
  // Only a lone integer or string starts with a byte that text could. Some decoders freeze all that is under this tag.
  if (used_ > 0 && buffer_[0] >> 5 < kArray) sink(bytes, encodeHead(bytes, kTag, kSelfDescribed));
  for (const Insertion& insertion : insertions_) {
    if (insertion.kind == Insertion::Kind::UnusedAnchor) continue;
    sink(buffer_.get() + done, insertion.offset - done);
    done = insertion.offset;
    if (insertion.kind == Insertion::Kind::Array) {
      sink(arrays_[insertion.index].data, arrays_[insertion.index].byteSize());
    } else if (insertion.kind == Insertion::Kind::Anchor) {
      sink(bytes, encodeHead(bytes, kTag, kShareable));
    } else {
      sink(bytes, encodeHead(bytes, kUnsigned, insertions_[insertion.index].index));
    }
  }
  sink(buffer_.get() + done, used_ - done);
}

size_t BinaryWriter::size() {
  size_t marks = 0;
  for (Insertion& insertion : insertions_) {
    if (insertion.kind == Insertion::Kind::Anchor) insertion.index = marks++;
  }
  size_t total = 0;
  assemble([&](const void*, size_t size) { total += size; });
  return total;
}

void BinaryWriter::copyTo(std::byte* destination) const {
  assemble([&](const void* data, size_t size) {
    // An empty message or array has no address.
    if (size > 0) std::memcpy(std::exchange(destination, destination + size), data, size);
  });
}

}  // namespace pmc
