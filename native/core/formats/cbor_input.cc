#include "core/formats/cbor_input.h"

namespace pmc::cbor {

// The reader adds the offset.
void Input::fail(const std::string& problem, ErrorKind kind) const { throw Error(problem, kind); }

void Input::truncated() const { fail("expected more data, found the end of a truncated input"); }

void Input::beyondInput(uint64_t length) const {
  fail("expected a declared length of " + std::to_string(length) + " to fit, found only " + std::to_string(left()) +
       " more bytes in a truncated or damaged input");
}

void Input::readArgument(Head& head) {
  if (head.info > 27) {
    if (head.isIndefinite() && head.major >= kBytes && head.major <= kMap) return;
    cursor_--;
    fail("expected a CBOR data item, found the byte " + std::to_string(*cursor_));
  }
  size_t size = size_t{1} << (head.info - 24);
  if (size > left()) truncated();
  head.argument = 0;
  for (size_t i = 0; i < size; i++) head.argument = head.argument << 8 | *cursor_++;
}

Head Input::expect(Major major, const char* what) {
  if (peek().major != major) fail(std::string("expected ") + what + ", found another kind of item");
  return head();
}

Head Input::expectPair() {
  Head pair = expect(kArray, "an array of two items");
  if (count(pair) != 2) fail("expected an array of two items, found another length");
  return pair;
}

// Only a string that is longer than a reference to it gets a number.
void Input::remember(Major major, std::string_view bytes) {
  size_t index = strings_->size();
  if (bytes.size() >= (index < 24 ? 3u : index < 256 ? 4u : index < 65536 ? 5u : 7u))
    strings_->emplace_back(major, bytes);
}

std::pair<Major, std::string_view> Input::referredString() {
  uint64_t index = expect(kUnsigned, "the number of a string").argument;
  if (!strings_ || index >= strings_->size()) fail("expected a reference to an earlier string, found another");
  // Each use is a copy.
  referredBytes_ += (*strings_)[index].second.size();
  if (referredBytes_ > 64 * static_cast<uint64_t>(end_ - start_) + (1 << 20)) {
    fail("expected string references that expand to a bounded size, found more", ErrorKind::Range);
  }
  return (*strings_)[index];
}

std::string_view Input::string(const Head& head, Major major, const char* what) {
  if (head.major == major) return content(head);
  if (head.isTag(kStringReference)) {
    if (auto [kind, bytes] = referredString(); kind == major) return bytes;
  }
  fail(std::string("expected ") + what + ", found another kind of item");
}

std::string_view Input::joinChunks(const Head& head) {
  joined_.clear();
  while (cursor_ == end_ || *cursor_ != kBreak) {
    Head chunk = expect(head.major, "a chunk of the same string");
    if (chunk.isIndefinite()) fail("expected a chunk of definite length, found another");
    joined_ += take(chunk.argument);
  }
  cursor_++;
  return joined_;
}

size_t Input::countAhead(const Head& head) {
  size_t start = offset();
  size_t items = skipItems(head, 0);
  seek(start);
  return items;
}

size_t Input::skipItems(const Head& head, size_t depth) {
  size_t start = offset();
  if (auto known = scanned_.find(start); known != scanned_.end()) {
    seek(known->second.end);
    return known->second.count;
  }
  size_t declared = head.isIndefinite() ? 0 : count(head);
  size_t items = 0;
  for (; head.isIndefinite() ? cursor_ == end_ || *cursor_ != kBreak : items < declared; items++) {
    skip(depth + 1);
    if (head.major == kMap) skip(depth + 1);
  }
  finish(head);
  // Scanning a short one again costs less than remembering it.
  if (offset() - start > 64) scanned_[start] = {items, offset()};
  return items;
}

void Input::skip(size_t depth) {
  // A named value is an array round a map.
  if (depth > 2 * kMaxDepth + 2) {
    fail("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
  }
  Head item = head();
  while (item.major == kTag) item = head();
  if (item.major == kBytes || item.major == kText) item.isIndefinite() ? joinChunks(item) : take(item.argument);
  if (item.major == kArray || item.major == kMap) skipItems(item, depth);
}

}  // namespace pmc::cbor
