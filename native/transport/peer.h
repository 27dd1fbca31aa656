#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "core/foreign.h"
#include "transport/segment.h"

// Who keeps a segment, between two processes. There is one rule: every array that a message names in shared memory is
// a numbered loan, which the sender keeps until the receiver returns that number or has exited. So no order of
// messages matters, nor what becomes of the call.
namespace pmc::transport {

struct Loan {
  std::shared_ptr<Segment> segment;
  // Of memory that goes back to its owner: what keeps the owner's own loan out meanwhile.
  std::shared_ptr<Block> borrowed;
  // A holder of the container that the array was in, so that no PMCPool hands that out.
  std::shared_ptr<Foreign> container;
};

// The loans of one message, numbered from `first`.
struct Loans {
  uint64_t first = 0;
  std::vector<Loan> items;
};

class Peer;

// The receiver's end of a loan. Dropping it, on any thread, returns the loan.
class Receipt {
 public:
  Receipt(std::shared_ptr<Peer> peer, uint64_t number);
  Receipt(Receipt&&) = default;
  ~Receipt();

  // Null once it has been moved from.
  Peer* peer() const { return peer_.get(); }

 private:
  std::shared_ptr<Peer> peer_;
  uint64_t number_;
};

// One end of a channel, for any thread. It sends nothing itself: its host carries each notice to the other end.
class Peer final : public Segment::Watcher, public std::enable_shared_from_this<Peer> {
 public:
  // Before the message is sent.
  void lend(Loans loans);
  // The other end's segment. It stays mapped until it is freed there, because touching its pages afresh would cost as
  // much as a copy. Throws Error.
  std::shared_ptr<Segment> borrow(const std::string& address, size_t size);

  // The loans that this end has returned, and the segments that it has freed, since the last. Empty if none.
  std::string takeNotice();
  void acknowledged(std::string_view notice);
  // Whether there can be a further notice with no further message.
  bool expectsNotice() const;
  // The other process has exited.
  void gone();

  void onFreed(const std::string& address) override;

 private:
  friend class Receipt;

  // Nothing is dropped under it, since that may come back here.
  mutable std::mutex mutex_;
  std::unordered_map<uint64_t, Loan> lent_;
  std::unordered_set<std::string> mappedThere_;
  std::unordered_map<std::string, std::shared_ptr<Segment>> mappedHere_;
  size_t receipts_ = 0;
  // Words, each followed by a space: a loan's number, or `-` and an address.
  std::string notice_;
  bool isGone_ = false;
};

}  // namespace pmc::transport
