#pragma once

#include <string>
#include <vector>

#include "core/formats/binary_writer.h"
#include "core/relay.h"
#include "transport/peer.h"

// Values for another process: a sequence of BINARY items. What only matters to a live call (that an array is in shared
// memory or has no type, or the fields of a namedtuple) goes in the named value `pmc.hint(text, value)`.
// A message with loans starts with the byte 0xFF, which starts no item, then the first loan's number and their count.
namespace pmc::transport {

class Packer final : public Relay {
 public:
  struct Route {
    // Without this, for another machine, every array is written out.
    bool sharesMemory;
    // Only Node lends its own segments. A worker may end at any time, and nobody could then open its.
    bool lends;
  };

  Packer(BinaryWriter& next, Route route) : Relay(next), binary_(next), route_(route) {}

  // After the last value: ask for size(), then finish() into memory of that size. The loans go to Peer::lend.
  size_t size();
  Loans finish(std::byte* destination);

  void array(const Array& value) override;
  void foreign(const std::shared_ptr<Foreign>& object) override;
  void tupleFields(std::span<const Name* const> fields) override;

 private:
  void onBegin(Collection kind, size_t size) override;
  void onBeginNamed(const Name& type, uint32_t version, size_t size) override;
  void onEnd() override;
  void beginHint(const std::string& text);
  std::shared_ptr<Segment> segmentFor(const Array& value) const;

  BinaryWriter& binary_;
  Route route_;
  std::vector<Loan> loans_;
  std::shared_ptr<Foreign> container_;  // the one being written
  bool nextIsHinted_ = false;
  std::vector<bool> hinted_;
};

// One for each loan of a message that has arrived, whether or not it will be read.
std::vector<Receipt> receiptsFor(std::span<const std::byte> message, const std::shared_ptr<Peer>& from);

// Sends each value of a message to `out`. A lent array takes its receipt with it.
void unpack(std::span<const std::byte> message, std::vector<Receipt> receipts, Writer& out);

}  // namespace pmc::transport
