#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/formats/cbor.h"

namespace pmc::cbor {

// The start of a data item.
struct Head {
  Major major;
  uint8_t info;
  uint64_t argument;

  bool isIndefinite() const { return info == 31; }
  bool isTag(uint64_t tag) const { return major == kTag && argument == tag; }
};

// A cursor on untrusted CBOR, which checks every length against what is left.
class Input {
  using Strings = std::vector<std::pair<Major, std::string_view>>;

 public:
  explicit Input(std::span<const std::byte> data)
      : start_(reinterpret_cast<const uint8_t*>(data.data())), cursor_(start_), end_(start_ + data.size()) {}

  size_t offset() const { return static_cast<size_t>(cursor_ - start_); }
  size_t left() const { return static_cast<size_t>(end_ - cursor_); }
  void seek(size_t offset) { cursor_ = start_ + offset; }

  Head head() {
    if (cursor_ == end_) truncated();
    uint8_t byte = *cursor_++;
    Head result{static_cast<Major>(byte >> 5), static_cast<uint8_t>(byte & 31), static_cast<uint64_t>(byte & 31)};
    if (result.info >= 24) readArgument(result);
    return result;
  }
  Head peek() {
    const uint8_t* before = cursor_;
    Head result = head();
    cursor_ = before;
    return result;
  }
  Head expect(Major major, const char* what);

  // The items of an array or the entries of a map. Close with finish().
  size_t count(const Head& head) {
    if (head.isIndefinite()) return countAhead(head);
    if (head.argument > left() / (head.major == kMap ? 2 : 1)) beyondInput(head.argument);
    return static_cast<size_t>(head.argument);
  }
  void finish(const Head& head) {
    if (head.isIndefinite() && (cursor_ == end_ || *cursor_++ != kBreak)) truncated();
  }

  Head expectPair();

  // The bytes of a string. They last until the next call.
  std::string_view content(const Head& head) {
    if (head.isIndefinite()) return joinChunks(head);
    std::string_view bytes = take(head.argument);
    if (strings_) remember(head.major, bytes);
    return bytes;
  }
  // The same where a string of one kind must come, which may be a reference to an earlier one.
  std::string_view string(const Head& head, Major major, const char* what);
  // After the tag of such a reference.
  std::pair<Major, std::string_view> referredString();

  // While this lives, strings are numbered so that later ones can refer to them (tags 256 and 25).
  class StringNamespace {
   public:
    explicit StringNamespace(Input& in) : in_(in), outer_(std::exchange(in.strings_, &strings_)) {}
    StringNamespace(const StringNamespace&) = delete;
    StringNamespace& operator=(const StringNamespace&) = delete;
    ~StringNamespace() { in_.strings_ = outer_; }

   private:
    Input& in_;
    Strings strings_;
    Strings* outer_;
  };

  std::string_view take(uint64_t size) {
    if (size > left()) beyondInput(size);
    return {reinterpret_cast<const char*>(std::exchange(cursor_, cursor_ + size)), static_cast<size_t>(size)};
  }

  void skip(size_t depth = 0);
  [[noreturn]] void fail(const std::string& problem, ErrorKind kind = ErrorKind::Syntax) const;

 private:
  void remember(Major major, std::string_view bytes);
  void readArgument(Head& head);
  size_t countAhead(const Head& head);
  size_t skipItems(const Head& head, size_t depth);
  std::string_view joinChunks(const Head& head);
  [[noreturn]] void truncated() const;
  [[noreturn]] void beyondInput(uint64_t length) const;

  struct Extent {
    size_t count, end;
  };

  const uint8_t* start_;
  const uint8_t* cursor_;
  const uint8_t* end_;
  std::string joined_;
  Strings* strings_ = nullptr;
  uint64_t referredBytes_ = 0;
  std::unordered_map<size_t, Extent> scanned_;  // so that looking ahead passes each byte once
};

}  // namespace pmc::cbor
