// What the views of ts/containers ask of a container: ts/containers/place.ts is the other side.

#include "core/container/operations.h"
#include "core/container/parts.h"
#include "node/exports.h"
#include "node/reused.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"
#include "os/program.h"

namespace pmc::node {
namespace {

// The header's id is a slot. Its count is zero for that container itself, or counts its items from one.
Item wholeFor(Environment& environment, const Header& header) {
  const Foreign& object = *environment.handles().at(header.id);
  if (object.origin() != Origin::Container) throw Error("expected a container, found " + object.describe());
  const auto& holder = static_cast<const ContainerRef&>(object);
  auto form = holder.flags() & ContainerFlag::Const ? Item::Form::ConstContainer : Item::Form::Container;
  if (header.count == 0) return {holder.container(), form};
  return {holder.container().as<Sequence>().items.at(header.count - 1).value, form};
}

// It may point into the tape.
PartKey keyIn(const Message& request) {
  const std::byte* head = request.memory->data() + sizeof(Header);
  int32_t word;
  std::memcpy(&word, head + 1, sizeof word);
  if (static_cast<Tag>(*head) == Tag::Int32) return word;
  if (static_cast<Tag>(*head) == Tag::Ascii)
    return std::string_view(reinterpret_cast<const char*>(head + 1 + sizeof word), static_cast<size_t>(word));
  ContainerWriter key;
  TapeReader(request, key).read();
  return key.results().at(0).value;
}

// Each view's place and layout in turn, and then lists of kViewsPerHolder views. A holder for each would cost more than
// the rest of a view.
void writeViews(std::vector<ViewedPart> views, bool isConst, Writer& out) {
  out.begin(Collection::List, 2 * views.size());
  for (const ViewedPart& view : views) {
    out.integer(static_cast<int64_t>(view.place));
    out.integer(view.layout);
  }
  out.end();
  out.begin(Collection::List, (views.size() + kViewsPerHolder - 1) / kViewsPerHolder);
  for (size_t first = 0; first < views.size(); first += kViewsPerHolder) {
    Sequence group;
    group.items.reserve(std::min<size_t>(kViewsPerHolder, views.size() - first));
    for (size_t i = first; i < std::min<size_t>(first + kViewsPerHolder, views.size()); i++)
      group.items.push_back({std::move(views[i].container)});
    out.foreign(holderOf({make(std::move(group))}, isConst ? ContainerFlag::Const : 0));
  }
  out.end();
}

// (port, owner): the header's operation is a ViewQuestion. Where the answer is one container, the reply's id is its new
// slot, which belongs to `owner`, and its operation is the layout.
Napi::Value askContainer(Environment& environment, const Napi::CallbackInfo& info) {
  Port& port = environment.port(info[0]);
  Message& message = port.message;
  auto question = static_cast<ViewQuestion>(message.header().operation);
  Item whole = wholeFor(environment, message.header());
  std::optional<Part> part;
  if (question == ViewQuestion::Part || question == ViewQuestion::Has) part = partAt(whole.value, keyIn(message));
  Reused<TapeWriter> writer;
  writer->start(message, *environment.mailbox());
  PartWriter parts(whole, *writer, true);
  uint32_t layout = 0;
  switch (question) {
    case ViewQuestion::Part:
      if (part) layout = parts.write(*part);
      break;
    case ViewQuestion::Has:
      writer->boolean(part.has_value());
      break;
    case ViewQuestion::Length:
      writer->integer(static_cast<int64_t>(partCount(whole.value)));
      break;
    case ViewQuestion::Layout:
      parts.writeLayout();
      break;
    case ViewQuestion::Holder:
      break;
    default:
      writeViews(parts.writeAll(question != ViewQuestion::Values, question != ViewQuestion::Keys), parts.isConst(),
                 *writer);
  }
  writer->finish(question == ViewQuestion::Part && !part ? Status::Missing : Status::Value);
  if (layout || question == ViewQuestion::Holder) {
    auto holder = holderOf(layout ? part->item : whole, parts.isConst() ? ContainerFlag::Const : 0);
    uint32_t slot = environment.handles().add(info[1], std::move(holder));
    message.header().id = slot;
    message.header().operation = layout;
  }
  return environment.present(port);
}

// v8::Object::Clone, called as in memory/v8_stores.cc. Null if the program lacks it.
napi_value cloneInV8([[maybe_unused]] napi_value object) {
#if !defined(_WIN32)
  static const auto clone = reinterpret_cast<napi_value (*)(napi_value)>(os::findInProgram("_ZN2v86Object5CloneEv"));
  return clone ? clone(object) : nullptr;
#elif defined(_M_ARM64) || defined(__aarch64__)
  return nullptr;
#else
  static const auto clone = reinterpret_cast<void (*)(napi_value, napi_value*)>(
      os::findInProgram("?Clone@Object@v8@@QEAA?AV?$Local@VObject@v8@@@2@XZ"));
  napi_value copy = nullptr;
  if (clone) clone(object, &copy);
  return copy;
#endif
}

// (ordinary object): in Node, a copy with the same prototype and accessors, or undefined. JavaScript can only define
// them one by one, at several times the cost.
Napi::Value cloneObject(Environment&, const Napi::CallbackInfo& info) { return {info.Env(), cloneInV8(info[0])}; }

}  // namespace

void addViews(Exports& exports) {
  exports.add<askContainer>("askContainer");
  exports.add<cloneObject>("cloneObject");
}

}  // namespace pmc::node
