#include "transport/messages.h"

#include <cstring>
#include <sstream>

#include "core/container/events.h"
#include "core/formats/formats.h"

namespace pmc::transport {
namespace {

constexpr std::string_view kHint = "pmc.hint";
// Below this, a copy through the pipe is quicker than mapping.
constexpr size_t kLargeArray = size_t{256} << 10;

// In the machine's own byte order, as loans never leave it.
struct Numbers {
  uint64_t first, count;
};
constexpr std::byte kLoansMark{0xFF};
constexpr size_t kPrefixSize = 1 + sizeof(Numbers);

std::istringstream wordsOf(const std::string& text) {
  std::istringstream words(text);
  words.imbue(std::locale::classic());
  return words;
}

bool hasLoans(std::span<const std::byte> message) { return message.size() >= kPrefixSize && message[0] == kLoansMark; }

// Lent memory, for as long as one array over it lives.
class BorrowedBlock final : public Block {
 public:
  BorrowedBlock(std::shared_ptr<Segment> segment, Receipt receipt)
      : Block(segment->data(), segment->size()), receipt_(std::move(receipt)), segment_(std::move(segment)) {}

 private:
  Receipt receipt_;
  std::shared_ptr<Segment> segment_;
};

std::shared_ptr<Block> blockAt(const std::string& kind, const std::string& address, size_t size, Receipt receipt) {
  if (kind == "copy") return Segment::open(Segment::Kind::Copy, address, size);
  if (kind == "lent") {
    auto segment = receipt.peer()->borrow(address, size);
    return std::make_shared<BorrowedBlock>(std::move(segment), std::move(receipt));
  }
  if (auto own = Segment::at(address)) return own;
  throw Error("expected shared memory that this process still keeps, found it gone");
}

// "lent", "yours" or "copy", then the address, the segment's size, the offset, the dtype, whether untyped, whether
// read-only, and the shape.
Array arrayAt(const std::string& hint, Receipt receipt) {
  auto words = wordsOf(hint);
  std::string kind, address, dtype;
  size_t size = 0, offset = 0;
  Array array;
  words >> kind >> address >> size >> offset >> dtype >> array.untyped >> array.readOnly;
  for (size_t extent; words >> extent;) array.shape.push_back(extent);
  array.dtype = dtypeNamed(dtype).value();
  array.owner = blockAt(kind, address, size, std::move(receipt));
  size = array.owner->size();
  if (offset > size || checkedCount(array.shape) * info(array.dtype).size > size - offset) {
    throw Error("expected an array inside its shared memory, found a larger one");
  }
  array.data = array.owner->data() + offset;
  array.heldElsewhere = kind != "copy";
  return array;
}

std::string hintFor(const Array& value, const Segment& segment) {
  bool isCopy = segment.kind() == Segment::Kind::Copy;
  std::string hint = isCopy ? "copy " : segment.isOursToLend() ? "lent " : "yours ";
  hint += segment.address() + " " + std::to_string(segment.size()) + " " +
          std::to_string(isCopy ? 0 : value.data - segment.data()) + " " + std::string(info(value.dtype).name);
  hint += value.untyped ? " 1" : " 0";
  hint += value.readOnly && !isCopy ? " 1" : " 0";
  for (size_t extent : value.shape) hint += " " + std::to_string(extent);
  return hint;
}

class Unpacker final : public Relay {
 public:
  Unpacker(Writer& next, std::vector<Receipt> receipts) : Relay(next), receipts_(std::move(receipts)) {}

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

  void none() override {
    if (hint_.empty()) return Relay::none();
    if (taken_ == receipts_.size()) throw Error("expected a loan for each array in shared memory, found too few");
    Relay::array(arrayAt(std::exchange(hint_, {}), std::move(receipts_[taken_++])));
  }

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

  std::vector<Receipt> receipts_;
  size_t taken_ = 0;
  bool awaitsHint_ = false;
  std::string hint_;
  std::vector<bool> isHint_;
};

}  // namespace

void Packer::beginHint(const std::string& text) {
  next_.beginNamed(next_.names().intern(kHint), 0, 2);
  next_.string(text, false);
}

// Null for an array to be written out.
std::shared_ptr<Segment> Packer::segmentFor(const Array& value) const {
  auto segment = Segment::containing(value);
  if (route_.sharesMemory) {
    if (segment && segment->isOursToLend() == route_.lends) return segment;
    return value.byteSize() >= kLargeArray ? Segment::copyOf(value) : nullptr;
  }
  if (segment && segment->kind() == Segment::Kind::SharedVector && route_.lends && !value.readOnly) {
    throw Error(
        "expected a value to copy to a Dask cluster, found a shared vector, in which a worker's writes would not show. "
        "Pass its asConst(), or an ordinary vector");
  }
  return nullptr;
}

void Packer::array(const Array& value) {
  if (auto segment = segmentFor(value)) {
    beginHint(hintFor(value, *segment));
    next_.none();
    Segment::Kind kind = segment->kind();
    loans_.push_back({std::move(segment), kind == Segment::Kind::Borrowed ? value.owner : nullptr,
                      kind == Segment::Kind::Copy ? nullptr : container_});
  } else if (value.untyped) {
    beginHint("untyped");
    next_.array(value);
  } else {
    return next_.array(value);
  }
  next_.end();
}

void Packer::foreign(const std::shared_ptr<Foreign>& object) {
  if (object->origin() != Origin::Container) return writeForeignByValue(*object, *this);
  const auto& holder = static_cast<const ContainerRef&>(*object);
  // A holder of its own, which counts beside the caller's.
  auto outer = std::exchange(container_, std::make_shared<ContainerRef>(holder.container(), holder.flags()));
  writeContainer(holder.container(), *this,
                 {.isConst = (holder.flags() & ContainerFlag::Const) != 0, .marksInterned = true});
  container_ = std::move(outer);
}

size_t Packer::size() { return (loans_.empty() ? 0 : kPrefixSize) + binary_.size(); }

Loans Packer::finish(std::byte* destination) {
  static std::atomic<uint64_t> nextNumber = 0;
  Numbers numbers{0, loans_.size()};
  if (numbers.count > 0) {
    numbers.first = nextNumber.fetch_add(numbers.count);
    destination[0] = kLoansMark;
    std::memcpy(destination + 1, &numbers, sizeof numbers);
    destination += kPrefixSize;
  }
  binary_.copyTo(destination);
  return {numbers.first, std::move(loans_)};
}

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

std::vector<Receipt> receiptsFor(std::span<const std::byte> message, const std::shared_ptr<Peer>& from) {
  std::vector<Receipt> receipts;
  if (!hasLoans(message)) return receipts;
  Numbers numbers;
  std::memcpy(&numbers, message.data() + 1, sizeof numbers);
  if (numbers.count > message.size()) throw Error("expected a message with room for its loans, found a shorter one");
  receipts.reserve(numbers.count);
  for (uint64_t i = 0; i < numbers.count; i++) receipts.emplace_back(from, numbers.first + i);
  return receipts;
}

void unpack(std::span<const std::byte> message, std::vector<Receipt> receipts, Writer& out) {
  Unpacker unpacker(out, std::move(receipts));
  readBinary(message.subspan(hasLoans(message) ? kPrefixSize : 0), unpacker, {.isSequence = true});
}

}  // namespace pmc::transport
