#include "transport/messages.h"

#include <cstring>
#include <sstream>

#include "core/formats/formats.h"

namespace pmc::transport {
namespace {

constexpr std::string_view kHint = "pmc.hint";
// Below this, a copy through the pipe is quicker than mapping.
constexpr size_t kLargeArray = size_t{256} << 10;
// Each takes a file descriptor.
constexpr size_t kMostCopies = 256;

std::istringstream wordsOf(const std::string& text) {
  std::istringstream words(text);
  words.imbue(std::locale::classic());
  return words;
}

// "shared" or "copy", then the address, the segment's size, the offset, the dtype, whether untyped, and the shape.
Array arrayAt(const std::string& hint) {
  auto words = wordsOf(hint);
  std::string kind, address, dtype;
  size_t size = 0, offset = 0;
  Array array;
  words >> kind >> address >> size >> offset >> dtype >> array.untyped;
  for (size_t extent; words >> extent;) array.shape.push_back(extent);
  array.dtype = dtypeNamed(dtype).value();
  if (offset > size || checkedCount(array.shape) * info(array.dtype).size > size - offset) {
    throw Error("expected an array inside its shared memory, found a larger one");
  }
  array.owner = Segment::open(address, size, kind == "shared");
  array.data = array.owner->data() + offset;
  array.heldElsewhere = kind == "shared";
  return array;
}

class Unpacker final : public Relay {
 public:
  using Relay::Relay;

  void string(std::string_view text, bool ascii) override {
    if (!std::exchange(awaitsHint_, false)) return Relay::string(text, ascii);
    hint_ = text;
    if (!hint_.starts_with("fields")) return;
    std::vector<const Name*> fields;
    auto words = wordsOf(hint_.substr(std::strlen("fields")));
    for (std::string field; words >> field;) fields.push_back(&next_.names().intern(field));
    next_.tupleFields(fields);
    hint_.clear();
  }

  void none() override { hint_.empty() ? Relay::none() : Relay::array(arrayAt(std::exchange(hint_, {}))); }

  void array(const Array& value) override {
    Array typed = value;
    typed.untyped = !std::exchange(hint_, {}).empty();
    Relay::array(typed);
  }

 private:
  void onBegin(Collection kind, size_t size) override {
    isHint_.push_back(false);
    Relay::onBegin(kind, size);
  }

  void onBeginNamed(const Name& type, uint32_t version, size_t size) override {
    isHint_.push_back(awaitsHint_ = type.text == kHint);
    if (!awaitsHint_) Relay::onBeginNamed(type, version, size);
  }

  void onEnd() override {
    if (!isHint_.back()) Relay::onEnd();
    isHint_.pop_back();
  }

  bool awaitsHint_ = false;
  std::string hint_;
  std::vector<bool> isHint_;
};

}  // namespace

void Packer::beginHint(const std::string& text) {
  next_.beginNamed(next_.names().intern(kHint), 0, 2);
  next_.string(text, false);
}

void Packer::array(const Array& value) {
  auto segment = sharesMemory_ && !value.readOnly ? Segment::containing(value) : nullptr;
  bool isShared = segment != nullptr;
  if (!isShared && sharesMemory_ && value.byteSize() >= kLargeArray && segments.size() < kMostCopies) {
    segment = Segment::create(value.byteSize(), false);
    std::memcpy(segment->data(), value.data, value.byteSize());
  }
  if (!segment && !value.untyped) return next_.array(value);
  if (segment) {
    std::string hint = (isShared ? "shared " : "copy ") + segment->address() + " " + std::to_string(segment->size()) +
                       " " + std::to_string(isShared ? value.data - segment->data() : 0) + " " +
                       std::string(info(value.dtype).name) + (value.untyped ? " 1" : " 0");
    for (size_t extent : value.shape) hint += " " + std::to_string(extent);
    segments.push_back(std::move(segment));
    beginHint(hint);
    next_.none();
  } else {
    beginHint("untyped");
    next_.array(value);
  }
  next_.end();
}

void Packer::foreign(const std::shared_ptr<Foreign>& object) { writeForeignByValue(*object, *this); }

void Packer::tupleFields(std::span<const Name* const> fields) {
  std::string hint = "fields";
  for (const Name* field : fields) hint += " " + field->text;
  beginHint(hint);
  nextIsHinted_ = true;
}

void Packer::onBegin(Collection kind, size_t size) {
  hinted_.push_back(std::exchange(nextIsHinted_, false));
  Relay::onBegin(kind, size);
}

void Packer::onBeginNamed(const Name& type, uint32_t version, size_t size) {
  // It could name any file to map.
  if (type.text == kHint) throw Error("expected a type of your own, found the reserved name " + type.text);
  hinted_.push_back(false);
  Relay::onBeginNamed(type, version, size);
}

void Packer::onEnd() {
  next_.end();
  if (hinted_.back()) next_.end();
  hinted_.pop_back();
}

void unpack(std::span<const std::byte> message, Writer& out) {
  Unpacker unpacker(out);
  readBinary(message, unpacker, {.isSequence = true});
}

}  // namespace pmc::transport
