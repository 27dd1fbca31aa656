#include "node/tape_writer.h"

#include "core/container/events.h"
#include "core/number.h"
#include "core/unicode.h"
#include "node/js_memory.h"
#include "node/js_object.h"

namespace pmc::node {
namespace {

constexpr int64_t kMaxSafeInteger = (int64_t{1} << 53) - 1;
constexpr uint32_t kLongestShape = 256;
constexpr size_t kFewShapes = 24;
constexpr size_t kMostShapes = 8192;
constexpr uint32_t kNoName = UINT32_MAX;
// From here on, handing over a block beats copying through the tape.
constexpr size_t kLargeBytes = size_t{64} << 10;
constexpr size_t kShortestRun = 4;

bool isString(std::byte head) {
  auto tag = static_cast<Tag>(head & ~std::byte{kReferredTo});
  return Tag::Ascii <= tag && tag <= Tag::Again;
}

// Another thread's object is reached through its Python proxy.
uint32_t traitsOfProxy(uint32_t held) {
  using py::HeldTrait, py::Trait;
  constexpr std::pair<uint32_t, uint32_t> kTwins[] = {
      {HeldTrait::Callable, Trait::Callable},           {HeldTrait::Thenable, Trait::Awaitable | Trait::Future},
      {HeldTrait::Iterable, Trait::Iterable},           {HeldTrait::Iterator, Trait::Iterator},
      {HeldTrait::AsyncIterable, Trait::AsyncIterable}, {HeldTrait::Sized, Trait::Sized}};
  uint32_t traits = 0;
  for (auto [theirs, ours] : kTwins) traits |= held & theirs ? ours : 0;
  return traits;
}

uint32_t narrow(size_t size) {
  if (size > INT32_MAX) throw Error("expected fewer than 2^31 items, found " + std::to_string(size), ErrorKind::Range);
  return static_cast<uint32_t>(size);
}

}  // namespace

void TapeWriter::start(Message& message, const Mailbox& recipient) {
  message_ = &message;
  recipient_ = &recipient;
  message.attachments.clear();
  start_ = message.memory->data();
  cursor_ = start_ + sizeof(Header);
  limit_ = start_ + message.memory->size();
  frames_.clear();
  anchors_.clear();
  if (shapes_.size() != 1) {
    shapes_.assign(1, {0, 0, 0, 0, 0, kNoName});
    if (!children_.empty()) children_.clear();
  }
  tupleShape_ = 0;
  recent_.clear();
  restart();
}

void TapeWriter::finish(Status status, uint32_t count) {
  uint32_t trailer = 0;
  if (names().size() > 0) {
    trailer = offset();
    put(narrow(shapes_.size()));
    for (const Shape& shape : shapes_) put(shape.parent, shape.name, shape.uses);
    put(narrow(names().size()));
    for (size_t id = 0; id < names().size(); id++) putText(names()[id].text, false);
  }
  message_->header() = {
      status, message_->attachments.empty() ? 0 : uint32_t{ReplyFlag::NeedsFinish}, 0, 0, count, offset(), {trailer},
      {0}};
}

void TapeWriter::grow(size_t size) {
  size_t used = offset();
  message_->reserve(used + size, used);
  start_ = message_->memory->data();
  cursor_ = start_ + used;
  limit_ = start_ + message_->memory->size();
}

inline void TapeWriter::append(const void* data, size_t size) {
  ensure(size);
  if (size) std::memcpy(std::exchange(cursor_, cursor_ + size), data, size);
}

void TapeWriter::integer(int64_t value) {
  if (value == static_cast<int32_t>(value)) return put(Tag::Int32, static_cast<int32_t>(value));
  if (-kMaxSafeInteger <= value && value <= kMaxSafeInteger) return put(Tag::SafeInteger, static_cast<double>(value));
  put(Tag::Int64, value);
}

void TapeWriter::bigInteger(BigInteger value) {
  put(Tag::BigInteger, value.negative, narrow(value.magnitude.size()));
  append(value.magnitude.data(), value.magnitude.size());
}

void TapeWriter::reals(std::span<const double> values) {
  if (values.size() < kShortestRun) return Writer::reals(values);
  put(Tag::Reals, narrow(values.size()));
  append(values.data(), values.size_bytes());
}

void TapeWriter::scalar(DType dtype, const void* value) { writeWidened(*this, dtype, value); }

inline bool TapeWriter::putIfRecent(std::string_view bytes, uint8_t form) {
  if (!recent_.admits(bytes)) return false;
  auto [slot, again] = recent_.find(bytes, form);
  put(again ? Tag::Again : Tag::Remember, slot);
  return again;
}

void TapeWriter::string(std::string_view text, bool ascii) {
  if (!putIfRecent(text, 0)) putText(text, ascii);
}

template <typename Write>
void TapeWriter::putUtf16(size_t mostUnits, Write write) {
  ensure(6 + 2 * mostUnits);
  std::byte* units = cursor_ + 5 + (offset() + 5) % 2;
  size_t count = write(units);
  put(Tag::Utf16, narrow(count));
  cursor_ = units + 2 * count;
}

bool TapeWriter::codePoints(CodePoints text) {
  std::string_view bytes(static_cast<const char*>(text.data), text.count * text.width);
  if (putIfRecent(bytes, static_cast<uint8_t>(text.width))) return true;
  if (text.width == 1) {
    put(Tag::Ascii, narrow(text.count));
    append(bytes.data(), bytes.size());
  } else if (text.width == 2) {
    putUtf16(text.count, [&](std::byte* units) {
      std::memcpy(units, bytes.data(), bytes.size());
      return text.count;
    });
  } else {
    putUtf16(2 * text.count, [&](std::byte* units) {
      return utf32ToUtf16(static_cast<const char32_t*>(text.data), text.count, units);
    });
  }
  return true;
}

void TapeWriter::putText(std::string_view text, bool ascii) {
  if (!ascii && !isAscii(text))
    return putUtf16(text.size(), [&](std::byte* units) { return wtf8ToUtf16(text, units); });
  put(Tag::Ascii, narrow(text.size()));
  append(text.data(), text.size());
}

void TapeWriter::bytes(std::span<const std::byte> content) {
  if (content.size() < kLargeBytes) {
    put(Tag::Bytes, narrow(content.size()));
    return append(content.data(), content.size());
  }
  Array copy = Array::allocate(DType::Uint8, {content.size()});
  std::memcpy(copy.data, content.data(), content.size());
  put(Tag::LargeBytes, message_->attach(std::move(copy)));
}

void TapeWriter::array(const Array& value) {
  // JavaScript has no read-only memory.
  if (value.readOnly) {
    Array copy = value.copy();
    return array(copy);
  }
  auto* lent = dynamic_cast<const LentBlock*>(value.owner.get());
  uint32_t heldId = lent ? lent->held().idFor(*recipient_) : 0;
  put(Tag::Array, message_->attach(value), value.dtype, value.untyped, heldId,
      heldId ? static_cast<double>(value.data - lent->data()) : 0.0, static_cast<uint8_t>(value.shape.size()));
  for (size_t extent : value.shape) put(static_cast<double>(extent));
}

void TapeWriter::foreign(const std::shared_ptr<Foreign>& object) {
  uint32_t index = message_->attach(object);
  uint32_t bits = 0;
  if (object->origin() == Origin::Container) {
    bits = static_cast<const ContainerRef&>(*object).flags();
  } else if (object->origin() == Origin::Python) {
    bits = static_cast<const py::PythonObject&>(*object).traits();
  } else {
    const auto& remote = static_cast<const JsObject&>(*object);
    if (uint32_t heldId = remote.held().idFor(*recipient_)) return put(Tag::HeldObject, heldId);
    bits = traitsOfProxy(remote.traits());
  }
  put(Tag::Foreign, index, object->origin(), bits);
}

// The number of shapes if there is none yet.
uint32_t TapeWriter::childOf(uint32_t shape, const Name& name) {
  uint32_t count = narrow(shapes_.size());
  // While there are few, a search is quicker than a table that allocates.
  if (count < kFewShapes) {
    uint32_t id = 1;
    while (id < count && (shapes_[id].parent != shape || shapes_[id].name != name.id)) id++;
    return id;
  }
  for (auto id = static_cast<uint32_t>(children_.size()) + 1; id < count; id++) {
    children_[uint64_t{shapes_[id].parent} << 32 | shapes_[id].name] = id;
  }
  auto found = children_.find(uint64_t{shape} << 32 | name.id);
  return found == children_.end() ? count : found->second;
}

inline uint32_t TapeWriter::extend(uint32_t shape, const Name& name) {
  if (shapes_[shape].lastChildName == name.id) return shapes_[shape].lastChild;
  uint32_t child = childOf(shape, name);
  if (child == shapes_.size()) shapes_.push_back({shape, name.id, 0, shapes_[shape].length + 1, 0, kNoName});
  shapes_[shape].lastChildName = name.id;
  return shapes_[shape].lastChild = child;
}

// A dict starts as a Record, whose keys are in its shape. Keys written out make it an Object, or a Dict (a Map) if
// one is not a string.
void TapeWriter::field(const Name& name) {
  Frame& frame = frames_.back();
  if (frame.tag == Tag::Named ||
      (frame.tag == Tag::Record && shapes_[frame.shape].length < kLongestShape && shapes_.size() < kMostShapes)) {
    frame.shape = extend(frame.shape, name);
  } else {
    key();
    string(name.text, false);
  }
}

void TapeWriter::key() {
  Frame& frame = frames_.back();
  settleKey(frame);
  if (frame.tag == Tag::Record) frame.tag = Tag::Object;
  frame.pendingKey = offset();
}

void TapeWriter::settleKey(Frame& frame) {
  if (frame.pendingKey && !isString(start_[frame.pendingKey])) frame.tag = Tag::Dict;
}

void TapeWriter::tupleFields(std::span<const Name* const> fields) {
  for (const Name* name : fields) tupleShape_ = extend(tupleShape_, *name);
}

void TapeWriter::tupleSource(const std::shared_ptr<Foreign>& object, std::span<const Name* const> members) {
  uint32_t shape = 0;
  for (const Name* name : members) shape = extend(shape, *name);
  put(Tag::Backed, shape);
  foreign(object);
}

void TapeWriter::onBegin(Collection kind, size_t size) {
  static constexpr Tag kTags[] = {Tag::List, Tag::Tuple, Tag::Set, Tag::FrozenSet, Tag::Record};
  Tag tag = tupleShape_ ? Tag::NamedTuple : kTags[static_cast<int>(kind)];
  frames_.push_back({offset(), tag, std::exchange(tupleShape_, 0), 0});
  put(tag, narrow(size));
  if (tag >= Tag::Dict) put(uint32_t{0});
}

void TapeWriter::onBeginNamed(const Name& type, uint32_t version, size_t size) {
  frames_.push_back({offset(), Tag::Named, 0, 0});
  put(Tag::Named, narrow(size), uint32_t{0}, type.id, version);
}

void TapeWriter::onEnd() {
  Frame& frame = frames_.back();
  if (frame.tag >= Tag::Dict) {
    settleKey(frame);
    std::byte* head = start_ + frame.offset;
    *head = (*head & std::byte{kReferredTo}) | static_cast<std::byte>(frame.tag);
    std::memcpy(head + 5, &frame.shape, sizeof frame.shape);
    shapes_[frame.shape].uses++;
  }
  frames_.pop_back();
}

void TapeWriter::reference(uint32_t anchor) {
  uint32_t target = anchors_.at(anchor);
  if (target >= offset()) throw Error("expected a reference to an earlier value, found one to itself");
  start_[target] |= std::byte{kReferredTo};
  put(Tag::Reference, target);
}

}  // namespace pmc::node
