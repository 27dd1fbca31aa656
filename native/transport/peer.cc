#include "transport/peer.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "core/error.h"

namespace pmc::transport {

Receipt::Receipt(std::shared_ptr<Peer> peer, uint64_t number) : peer_(std::move(peer)), number_(number) {
  std::lock_guard lock(peer_->mutex_);
  peer_->receipts_++;
}

Receipt::~Receipt() {
  if (!peer_) return;
  std::lock_guard lock(peer_->mutex_);
  peer_->receipts_--;
  if (!peer_->isGone_) peer_->notice_ += std::to_string(number_) + " ";
}

void Peer::lend(Loans loans) {
  std::lock_guard lock(mutex_);
  if (isGone_) return;
  for (Loan& loan : loans.items) {
    Segment& segment = *loan.segment;
    if (segment.isOursToLend() && mappedThere_.insert(segment.address()).second) segment.watch(weak_from_this());
    lent_.emplace(loans.first++, std::move(loan));
  }
}

std::shared_ptr<Segment> Peer::borrow(const std::string& address, size_t size) {
  auto segment = Segment::at(address);
  if (!segment) segment = Segment::open(Segment::Kind::Borrowed, address, size);
  std::lock_guard lock(mutex_);
  return mappedHere_.try_emplace(address, segment).first->second;
}

std::string Peer::takeNotice() {
  std::lock_guard lock(mutex_);
  return std::exchange(notice_, {});
}

void Peer::acknowledged(std::string_view notice) {
  std::vector<Loan> ended;
  std::lock_guard lock(mutex_);
  while (!notice.empty()) {
    std::string_view word = notice.substr(0, notice.find(' '));
    notice.remove_prefix(std::min(word.size() + 1, notice.size()));
    uint64_t number = 0;
    if (word.starts_with('-')) {
      auto entry = mappedHere_.extract(std::string(word.substr(1)));
      if (entry) ended.push_back({std::move(entry.mapped()), nullptr, nullptr});
    } else if (std::from_chars(word.data(), word.data() + word.size(), number).ec == std::errc()) {
      if (auto entry = lent_.extract(number)) ended.push_back(std::move(entry.mapped()));
    } else {
      throw Error("expected a notice about shared memory, found " + std::string(word.substr(0, 60)));
    }
  }
}

bool Peer::expectsNotice() const {
  std::lock_guard lock(mutex_);
  return !isGone_ && (receipts_ > 0 || !mappedThere_.empty() || !notice_.empty());
}

void Peer::gone() {
  decltype(lent_) lent;
  decltype(mappedHere_) mapped;
  std::lock_guard lock(mutex_);
  isGone_ = true;
  lent.swap(lent_);
  mapped.swap(mappedHere_);
  mappedThere_.clear();
  notice_.clear();
}

void Peer::onFreed(const std::string& address) {
  std::lock_guard lock(mutex_);
  if (mappedThere_.erase(address)) notice_ += "-" + address + " ";
}

}  // namespace pmc::transport
