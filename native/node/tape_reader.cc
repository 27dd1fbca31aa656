#include "node/tape_reader.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "core/unicode.h"

namespace pmc::node {
namespace {

[[noreturn]] void damaged() { throw Error("the tape from JavaScript is damaged"); }

Tag tagAt(const std::byte* position) { return static_cast<Tag>(*position); }

}  // namespace

TapeReader::TapeReader(const Message& message, Writer& out)
    : message_(message),
      out_(out),
      start_(message.memory->data()),
      cursor_(start_ + sizeof(Header)),
      end_(start_ + std::clamp<size_t>(message.header().end, sizeof(Header), message.memory->size())) {}

inline const std::byte* TapeReader::take(size_t size) {
  if (size > static_cast<size_t>(end_ - cursor_)) damaged();
  return std::exchange(cursor_, cursor_ + size);
}

void TapeReader::read() {
  auto byte = load<uint8_t>();
  if (byte & kReferredTo) anchors_[static_cast<uint32_t>(cursor_ - 1 - start_)] = out_.anchor();
  switch (auto tag = static_cast<Tag>(byte & ~kReferredTo)) {
    case Tag::None:
      return out_.none();
    case Tag::False:
    case Tag::True:
      return out_.boolean(tag == Tag::True);
    case Tag::Int32:
      return out_.integer(load<int32_t>());
    case Tag::Real:
      return out_.real(load<double>());
    case Tag::Ascii:
      return out_.string(readText(tag), true);
    case Tag::Utf16: {
      size_t count = load<uint32_t>();
      return out_.utf16(take(2 * count), count);
    }
    case Tag::Int64:
      return out_.integer(load<int64_t>());
    case Tag::List:
      return readItems(Collection::List);
    case Tag::Tuple:
      return readItems(Collection::Tuple);
    case Tag::Set:
      return readItems(Collection::Set);
    case Tag::FrozenSet:
      return readItems(Collection::FrozenSet);
    case Tag::Dict:
      return readDict();
    case Tag::Named:
      return readNamed();
    default:
      return readRare(tag);
  }
}

void TapeReader::readRare(Tag tag) {
  switch (tag) {
    case Tag::Latin1: {
      size_t length = load<uint32_t>();
      return out_.latin1({reinterpret_cast<const char*>(take(length)), length});
    }
    case Tag::SafeInteger:
      return out_.integer(static_cast<int64_t>(load<double>()));
    case Tag::BigInteger: {
      bool negative = load<uint8_t>();
      auto size = load<uint32_t>();
      std::span magnitude(reinterpret_cast<const uint8_t*>(take(size)), size);
      uint64_t small = 0;
      for (size_t i = 0; i < std::min<size_t>(size, 8); i++) small |= uint64_t{magnitude[i]} << (8 * i);
      if (size > 8 || small > uint64_t{INT64_MAX} + negative) return out_.bigInteger({negative, magnitude});
      return out_.integer(static_cast<int64_t>(negative ? 0 - small : small));
    }
    case Tag::Complex: {
      auto real = load<double>();
      return out_.complex({real, load<double>()});
    }
    case Tag::Scalar: {
      auto dtype = load<DType>();
      return out_.scalar(dtype, take(kDTypes.at(static_cast<size_t>(dtype)).size));
    }
    case Tag::Bytes: {
      auto size = load<uint32_t>();
      return out_.bytes({take(size), size});
    }
    case Tag::Array:
    case Tag::Strided:
      return readArray(tag == Tag::Strided);
    case Tag::Foreign:
      return out_.foreign(std::get<std::shared_ptr<Foreign>>(attachment()));
    case Tag::Reference:
      return out_.reference(anchors_.at(load<uint32_t>()));
    default:
      damaged();
  }
}

const Attachment& TapeReader::attachment() { return message_.attachments.at(load<uint32_t>()); }

std::string_view TapeReader::readText() { return readText(load<Tag>()); }

inline std::string_view TapeReader::readText(Tag tag) {
  size_t length = load<uint32_t>();
  if (tag == Tag::Ascii) return {reinterpret_cast<const char*>(take(length)), length};
  text_.clear();
  if (tag == Tag::Latin1) {
    for (std::byte unit : std::span(take(length), length)) appendCodePoint(text_, static_cast<char32_t>(unit));
  } else {
    if (tag != Tag::Utf16) damaged();
    utf16ToWtf8(take(2 * length), length, text_);
  }
  return text_;
}

inline const Name& TapeReader::readName(Tag tag) {
  if (tag == Tag::Field) return *names_.at(load<uint32_t>());
  if (tag != Tag::NewName) damaged();
  return *names_.emplace_back(&out_.names().intern(readText()));
}

// Out of line, to keep the batch off the stack of the recursion.
[[gnu::noinline]] size_t TapeReader::readReals() {
  std::array<double, 512> batch;
  size_t total = load<uint32_t>();
  for (size_t done = 0; done < total; done += batch.size()) {
    size_t count = std::min(batch.size(), total - done);
    std::memcpy(batch.data(), take(8 * count), 8 * count);
    out_.reals({batch.data(), count});
  }
  return total;
}

void TapeReader::readItems(Collection kind) {
  size_t size = load<uint32_t>();
  out_.begin(kind, size);
  size_t index = 0;
  try {
    while (index < size) {
      if (cursor_ < end_ && tagAt(cursor_) == Tag::Reals) {
        cursor_++;
        index += readReals();
      } else {
        read();
        index++;
      }
    }
  } catch (Error& error) {
    bool ordered = kind == Collection::List || kind == Collection::Tuple;
    error.atStep((ordered ? "[" : "[member ") + std::to_string(index) + "]");
    throw;
  }
  out_.end();
}

void TapeReader::readDict() {
  size_t size = load<uint32_t>();
  out_.begin(Collection::Dict, size);
  for (size_t index = 0; index < size; index++) {
    const Name* name = nullptr;
    const std::byte* key = nullptr;
    try {
      if (auto tag = load<Tag>(); tag == Tag::Key) {
        const std::byte* keyStart = cursor_;
        out_.key();
        read();
        key = keyStart;
      } else {
        name = &readName(tag);
        out_.field(*name);
      }
      read();
    } catch (Error& error) {
      if (name) {
        error.atField(name->text);
      } else if (key && Tag::Ascii <= tagAt(key) && tagAt(key) <= Tag::Utf16) {
        cursor_ = key;
        error.atField(readText());
      } else if (key && tagAt(key) == Tag::Int32) {
        cursor_ = key + 1;
        error.atStep("[" + std::to_string(load<int32_t>()) + "]");
      } else {
        error.atStep((key ? "[value " : "[key ") + std::to_string(index) + "]");
      }
      throw;
    }
  }
  out_.end();
}

void TapeReader::readNamed() {
  const Name& type = readName(load<Tag>());
  auto version = load<uint32_t>();
  size_t size = load<uint32_t>();
  out_.beginNamed(type, version, size);
  for (size_t index = 0; index < size; index++) {
    const Name* name = nullptr;
    try {
      if (cursor_ < end_ && (tagAt(cursor_) == Tag::Field || tagAt(cursor_) == Tag::NewName)) {
        name = &readName(load<Tag>());
        out_.field(*name);
      }
      read();
    } catch (Error& error) {
      if (name) error.atField(name->text);
      throw;
    }
  }
  out_.end();
}

void TapeReader::readArray(bool isStrided) {
  Array array = std::get<Array>(attachment());
  array.dtype = load<DType>();
  array.untyped = load<uint8_t>();
  array.readOnly = load<uint8_t>();
  auto offset = static_cast<size_t>(load<double>());
  array.shape.resize(load<uint8_t>());
  for (size_t& extent : array.shape) extent = static_cast<size_t>(load<double>());
  std::vector<ptrdiff_t> strides(isStrided ? array.shape.size() : 0);
  // How far the elements reach before and after the start of the first. A strided array is never empty.
  size_t before = 0;
  size_t after = isStrided ? info(array.dtype).size : array.byteSize();
  for (size_t axis = 0; axis < strides.size(); axis++) {
    strides[axis] = static_cast<ptrdiff_t>(load<double>());
    (strides[axis] < 0 ? before : after) += static_cast<size_t>(std::abs(strides[axis])) * (array.shape[axis] - 1);
  }
  if (offset > array.owner->size() || before > offset || after > array.owner->size() - offset) {
    throw Error("expected an array inside its buffer, found one that reaches past the end", ErrorKind::Range);
  }
  array.data += offset;
  if (isStrided) return out_.stridedArray(array, strides);
  // A buffer of another addon can start at any address.
  out_.array(reinterpret_cast<uintptr_t>(array.data) % info(array.dtype).alignment ? array.copy() : array);
}

}  // namespace pmc::node
