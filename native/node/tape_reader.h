#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "core/writer.h"
#include "node/message.h"

namespace pmc::node {

// Walks the values that ts/tape/encoder.ts wrote. Touches no JavaScript, so it runs on any thread.
class TapeReader {
 public:
  TapeReader(const Message& message, Writer& out);

  // Sends the next top-level value to the writer.
  void read();
  // The next top-level value, which is a string. The view lasts until the next call.
  std::string_view readText();

 private:
  const std::byte* take(size_t size);
  template <typename T>
  T load() {
    T value;
    std::memcpy(&value, take(sizeof value), sizeof value);
    return value;
  }

  void readRare(Tag tag);
  std::string_view readText(Tag tag);
  const Name& readName(Tag tag);
  size_t readReals();
  void readItems(Collection kind);
  void readDict();
  void readNamed();
  void readArray(bool isStrided);
  const Attachment& attachment();

  const Message& message_;
  Writer& out_;
  const std::byte* start_;
  const std::byte* cursor_;
  const std::byte* end_;
  std::vector<const Name*> names_;
  std::unordered_map<uint32_t, uint32_t> anchors_;  // by offset on the tape
  std::string text_;
};

}  // namespace pmc::node
