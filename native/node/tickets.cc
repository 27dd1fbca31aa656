#include "node/tickets.h"

#include <mutex>
#include <unordered_map>

#include "core/error.h"
#include "core/lasting.h"
#include "node/js_memory.h"

namespace pmc::node {
namespace {

class Ticket final : public Block {
 public:
  Ticket(std::shared_ptr<Foreign> holder, bool oneUse)
      : Block(&content_, sizeof content_), holder_(std::move(holder)), oneUse_(oneUse) {
    std::lock_guard lock(issued_->mutex);
    issued_->byAddress[data()] = this;
  }
  ~Ticket() override {
    std::lock_guard lock(issued_->mutex);
    issued_->byAddress.erase(data());
  }

  // The caller holds the memory at `address`, so its ticket cannot go meanwhile.
  static std::shared_ptr<Foreign> holderAt(const std::byte* address) {
    std::lock_guard lock(issued_->mutex);
    auto found = issued_->byAddress.find(address);
    if (found == issued_->byAddress.end())
      throw Error("expected what share() or transfer() returned in this process, found another value");
    Ticket& ticket = *found->second;
    if (!ticket.holder_)
      throw Error("expected a transferred container to receive, found one that was received already");
    return ticket.oneUse_ ? std::move(ticket.holder_) : ticket.holder_;
  }

 private:
  struct Issued {
    std::mutex mutex;
    std::unordered_map<const std::byte*, Ticket*> byAddress;
  };
  static inline Lasting<Issued> issued_;

  uint64_t content_ = 0;
  std::shared_ptr<Foreign> holder_;
  bool oneUse_;
};

}  // namespace

Napi::Value issueTicket(Napi::Env env, std::shared_ptr<Foreign> holder, bool oneUse) {
  return {env, externalSharedBuffer(env, std::make_shared<Ticket>(std::move(holder), oneUse))};
}

std::shared_ptr<Foreign> redeemTicket(Napi::Value ticket) { return Ticket::holderAt(blockBehind(ticket)->data()); }

}  // namespace pmc::node
