#pragma once

#include <string>
#include <vector>

#include "core/formats/binary_writer.h"
#include "core/relay.h"
#include "transport/segment.h"

// Values for another process: a sequence of BINARY items. What only matters to a live call (that an array is in shared
// memory or has no type, or the fields of a namedtuple) goes in the named value `pmc.hint(text, value)`.
namespace pmc::transport {

class Packer final : public Relay {
 public:
  // Without `sharesMemory`, for another machine, every array is written out.
  Packer(BinaryWriter& next, bool sharesMemory) : Relay(next), sharesMemory_(sharesMemory) {}

  // The sender keeps these until the receiver has read the message.
  std::vector<std::shared_ptr<Segment>> segments;

  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void tupleFields(std::span<const Name* const> fields) override;

 private:
  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void beginHint(const std::string& text);

  bool sharesMemory_;
  bool nextIsHinted_ = false;
  std::vector<bool> hinted_;
};

// Sends each value of a message to `out`.
void unpack(std::span<const std::byte> message, Writer& out);

}  // namespace pmc::transport
