#include "node/message.h"

#include <algorithm>
#include <string>

#include "core/error.h"

namespace pmc::node {

Message Message::empty() {
  constexpr size_t kSmall = 256;
  Message message{allocateBlock(kSmall), {}};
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
