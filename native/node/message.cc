#include "node/message.h"

#include <algorithm>
#include <string>

#include "core/error.h"

namespace pmc::node {
namespace {

// Every asynchronous call needs one, and this takes a single plain allocation.
class SmallBlock final : public Block {
 public:
  SmallBlock() : Block(content_, sizeof content_) {}

 private:
  alignas(std::max_align_t) std::byte content_[256];
};

}  // namespace

Message Message::empty() {
  Message message{std::make_shared<SmallBlock>(), {}};
  message.header() = {};
  return message;
}

void Message::reserve(size_t size, size_t used) {
  if (size <= memory->size()) return;
  if (size > kMaxSize) {
    throw Error("expected at most 2 GiB of copied data in one call, found more", ErrorKind::Range);
  }
  auto larger = allocateBlock(std::clamp(2 * memory->size(), size, kMaxSize));
  std::memcpy(larger->data(), memory->data(), used);
  memory = std::move(larger);
}

void Message::takeFrom(Message& source) {
  size_t size = std::clamp<size_t>(source.header().end, sizeof(Header), source.memory->size());
  reserve(size, 0);
  std::memcpy(memory->data(), source.memory->data(), size);
  attachments = std::move(source.attachments);
  source.attachments.clear();
}

uint32_t Message::attach(Attachment attachment) {
  attachments.push_back(std::move(attachment));
  return static_cast<uint32_t>(attachments.size() - 1);
}

}  // namespace pmc::node
