#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include "core/array.h"
#include "core/foreign.h"
#include "node/protocol.h"

// The tape: values laid out flat, so that JavaScript and C++ meet once per call and not once per value.
// ts/tape is the other half, and protocol.h describes each tag.
namespace pmc::node {

struct Header {
  Status status;
  uint32_t flags;
  uint32_t operation;
  uint32_t id;     // a handle, a job or a held object
  uint32_t count;  // of values, or of a call's positional arguments
  uint32_t end;
  union {
    uint32_t pathLength;  // from JavaScript
    uint32_t trailer;     // to JavaScript
  };
  union {
    uint32_t keywordCount;  // from JavaScript
    uint32_t ticket;        // to JavaScript: names the answer to a callback from another thread
  };
};

constexpr size_t offsetOf(Word word) { return sizeof(uint32_t) * static_cast<size_t>(word); }
static_assert(offsetof(Header, status) == offsetOf(Word::Status) && offsetof(Header, flags) == offsetOf(Word::Flags) &&
              offsetof(Header, operation) == offsetOf(Word::Operation) && offsetof(Header, id) == offsetOf(Word::Id) &&
              offsetof(Header, count) == offsetOf(Word::Count) && offsetof(Header, end) == offsetOf(Word::End) &&
              offsetof(Header, pathLength) == offsetOf(Word::PathLength) &&
              offsetof(Header, keywordCount) == offsetOf(Word::KeywordCount));

// What a tape refers to by index.
using Attachment = std::variant<Array, std::shared_ptr<Foreign>>;

struct Message {
  static constexpr size_t kMaxSize = INT32_MAX;

  std::shared_ptr<Block> memory;
  std::vector<Attachment> attachments;

  static Message empty();
  Header& header() const { return *reinterpret_cast<Header*>(memory->data()); }
  // Room for `size` bytes, of which the first `used` are kept.
  void reserve(size_t size, size_t used);
  // Copies the tape of `source` and takes its attachments.
  void takeFrom(Message& source);
  uint32_t attach(Attachment attachment);
};

}  // namespace pmc::node
