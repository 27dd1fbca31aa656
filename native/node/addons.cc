// Containers between JavaScript and other addons. Only ts/containers/addons.ts can look inside a PMC or make one, so
// the table calls that, and it calls back here for the holder.

#include "node/addons.h"

#include <mutex>

#include "core/addons/api.h"
#include "core/container/operations.h"
#include "core/lasting.h"
#include "node/reused.h"
#include "node/tape_writer.h"
#include "transport/addons.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;

// Of the package that this binary belongs to. A process may have several.
Lasting<std::string> packageRoot;

// The holder that is changing hands on this thread.
thread_local std::optional<Item>* passing = nullptr;

class Passing {
 public:
  Passing() : outer_(std::exchange(passing, &item)) {}
  Passing(const Passing&) = delete;
  Passing& operator=(const Passing&) = delete;
  ~Passing() { passing = outer_; }

  std::optional<Item> item;

 private:
  std::optional<Item>* outer_;
};

std::optional<Item>& passingItem() {
  if (!passing) throw Error("expected a call from an addon");
  return *passing;
}

// `env` is the other addon's.
Napi::Value callLink(void* env, const char* method, const std::initializer_list<napi_value>& arguments) {
  try {
    Napi::Value offer = Napi::Env(static_cast<napi_env>(env)).Global().Get(PMC_NODE_GLOBAL);
    Napi::Value link = offer.IsObject() ? offer.As<Napi::Object>().Get(*packageRoot) : offer;
    if (!link.IsObject()) throw Error("expected this thread to have called prepareAddons() of " + *packageRoot);
    return link.As<Napi::Object>().Get(method).As<Napi::Function>().Call(arguments);
  } catch (const Napi::Error& error) {
    throw Error(error.Message());
  }
}

void fromNode(void* env, void* value, pmc_holder** result) {
  Passing taken;
  callLink(env, "take", {static_cast<napi_value>(value)});
  *result = addons::handOut(taken.item.value().value, taken.item->form == Item::Form::ConstContainer);
}

void toNode(void* env, const pmc_holder* holder, void** result) {
  Passing given;
  given.item = holder->asItem();
  *result = static_cast<napi_value>(callLink(env, "give", {}));
}

// (packageRoot)
Napi::Value tableForAddons(Environment&, const Info& info) {
  static std::once_flag once;
  std::call_once(once, [&] {
    *packageRoot = info[0].As<Napi::String>();
    offerSystemToAddons();
    addons::table().from_node = addons::Entry<fromNode>::call;
    addons::table().to_node = addons::Entry<toNode>::call;
  });
  return Napi::External<pmc_api>::New(info.Env(), &addons::table());
}

// (slot)
Napi::Value passToAddon(Environment& environment, const Info& info) {
  const auto& holder = dynamic_cast<const ContainerRef&>(*environment.handles().at(uintOf(info[0])));
  bool isConst = holder.flags() & ContainerFlag::Const;
  passingItem() = Item{holder.container(), isConst ? Item::Form::ConstContainer : Item::Form::Container};
  return {};
}

// (port)
Napi::Value takeFromAddon(Environment& environment, const Info& info) {
  Port& port = environment.port(info[0]);
  Reused<TapeWriter> writer;
  writer->start(port.message, *environment.mailbox());
  writer->foreign(holderOf(passingItem().value()));
  writer->finish(Status::Value);
  return environment.present(port);
}

}  // namespace

void addAddons(Exports& exports) {
  exports.add<tableForAddons>("tableForAddons");
  exports.add<passToAddon>("passToAddon");
  exports.add<takeFromAddon>("takeFromAddon");
}

}  // namespace pmc::node
