// What ts/bridge/cycles.ts needs to collect cycles that run through both heaps.

#include <future>

#include "node/exports.h"
#include "node/interpreter.h"
#include "node/js_object.h"
#include "os/os.h"
#include "python/heap_graph.h"

namespace pmc::node {
namespace {

using Info = Napi::CallbackInfo;
using py::HeapGraph;
using Node = HeapGraph::Node;
using Numbers = std::vector<uint32_t>;

// The Paths of ts/bridge/cycles.ts.
struct Paths {
  Numbers heldIds, edges, handles, finalizers;
  uint32_t size = 0;
};

// One stop of Python. Another thread takes the GIL for it, so that JavaScript can give up waiting.
struct Stop {
  explicit Stop(Environment& environment)
      : mailbox(environment.mailbox()), holders(environment.handles().loneHolders()) {}

  std::shared_ptr<Mailbox> mailbox;
  HandleTable::LoneHolders holders;
  std::atomic<bool> isDecided = false;  // by the thread that gets the GIL, or by JavaScript giving up
  std::promise<Paths> paths;
  std::promise<void> doomed;
};

// Renumbers the nodes that lead to a proxy as their places in `nodes`, where the proxies come first.
Paths pathsIn(const HeapGraph& graph, const Stop& stop, std::vector<Node>& nodes) {
  Paths paths;
  for (Node node = 0; node < graph.size(); node++) {
    const auto* remote = static_cast<const JsObject*>(graph.loneRemoteOf(node));
    if (uint32_t id = remote ? remote->held().idFor(*stop.mailbox) : 0) {
      nodes.push_back(node);
      paths.heldIds.push_back(id);
    }
  }
  nodes = graph.leadingTo(std::move(nodes));
  paths.size = static_cast<uint32_t>(nodes.size());
  Numbers places(graph.size(), HeapGraph::kOutside);
  for (uint32_t place = 0; place < paths.size; place++) places[nodes[place]] = place;
  auto link = [&](Numbers& pairs, uint32_t from, Node to) {
    if (to != HeapGraph::kOutside && places[to] != HeapGraph::kOutside) pairs.insert(pairs.end(), {from, places[to]});
  };
  for (uint32_t place = 0; place < paths.size; place++) {
    for (Node referent : graph.referentsOf(nodes[place])) link(paths.edges, place, referent);
    if (graph.hasFinalizer(nodes[place])) paths.finalizers.push_back(place);
  }
  const Numbers& slots = stop.holders.ids;
  for (size_t index = 0; index < slots.size(); index++) link(paths.handles, slots[index], graph.nodeOfReference(index));
  return paths;
}

// With the GIL, which it keeps from the first look at the heap until the dead are out of every thread's reach.
void stopPython(Stop& stop, const std::shared_future<Numbers>& verdict) {
  std::vector<py::Ref> cleared;
  try {
    HeapGraph::prepare();
    if (stop.isDecided.exchange(true)) return;
    std::promise<Paths> paths = std::move(stop.paths);
    std::promise<void> doomed = std::move(stop.doomed);
    HeapGraph graph(stop.holders.objects);
    std::vector<Node> nodes;
    paths.set_value(pathsIn(graph, stop, nodes));
    std::vector<Node> dead;
    for (uint32_t place : verdict.get()) dead.push_back(nodes.at(place));
    cleared = graph.doom(std::move(dead));
    doomed.set_value();
  } catch (const std::exception&) {
    // Memory ran out, or JavaScript's thread is ending. The broken promises tell it.
  }
  HeapGraph::notify(cleared);
}

Napi::Value toJavaScript(Napi::Env env, const Paths& paths) {
  auto result = Napi::Object::New(env);
  auto set = [&](const char* name, const Numbers& numbers) {
    auto array = Napi::Uint32Array::New(env, numbers.size());
    std::copy(numbers.begin(), numbers.end(), array.Data());
    result[name] = array;
  };
  result["size"] = paths.size;
  set("heldIds", paths.heldIds);
  set("edges", paths.edges);
  set("handles", paths.handles);
  set("finalizers", paths.finalizers);
  return result;
}

// (patience in ms, judge): false if the GIL did not come free in time.
Napi::Value withPythonStopped(Environment& environment, const Info& info) {
  if (!HeapGraph::isSupported()) return Napi::Boolean::New(info.Env(), true);
  auto stop = std::make_shared<Stop>(environment);
  std::future<Paths> paths = stop->paths.get_future();
  std::future<void> doomed = stop->doomed.get_future();
  std::promise<Numbers> verdict;
  // Not a chore: those run finalizers, which may all be waiting for this very thread.
  os::startThread([stop, awaited = verdict.get_future().share()] {
    {
      Gil gil;
      stopPython(*stop, awaited);
    }
    leaveInterpreter();
  });
  paths.wait_for(std::chrono::milliseconds(uintOf(info[0])));
  if (!stop->isDecided.exchange(true)) return Napi::Boolean::New(info.Env(), false);
  auto dead = info[1].As<Napi::Function>().Call({toJavaScript(info.Env(), paths.get())}).As<Napi::Uint32Array>();
  verdict.set_value({dead.Data(), dead.Data() + dead.ElementLength()});
  doomed.get();
  return Napi::Boolean::New(info.Env(), true);
}

// Node-API has no call for a collection, but V8 runs a full one at once when told of this much memory.
void collectInFull(Napi::Env env) {
  constexpr int64_t kMoreThanAnyHeap = int64_t{1} << 40;
  Napi::MemoryManagement::AdjustExternalMemory(env, kMoreThanAnyHeap);
  Napi::MemoryManagement::AdjustExternalMemory(env, -kMoreThanAnyHeap);
}

// (list, collect?): empties the list for the time of a collection, and puts back what survives. A WeakRef would not do,
// since it keeps its target until the turn ends.
Napi::Value collectWithout(Environment&, const Info& info) {
  Napi::Env env = info.Env();
  auto list = info[0].As<Napi::Array>();
  std::vector<Napi::Reference<Napi::Value>> weak(list.Length());
  for (uint32_t index = 0; index < weak.size(); index++) {
    Napi::HandleScope scope(env);
    if (Napi::Value item = list.Get(index); item.IsObject()) weak[index] = Napi::Weak(item);
    list.Set(index, env.Undefined());
  }
  if (info[1].IsFunction()) {
    info[1].As<Napi::Function>().Call({});
  } else {
    collectInFull(env);
  }
  for (uint32_t index = 0; index < weak.size(); index++) {
    Napi::HandleScope scope(env);
    if (Napi::Value item = weak[index].Value(); !item.IsEmpty()) list.Set(index, item);
  }
  return {};
}

Napi::Value gilComesFree(Environment&, const Info& info) {
  return Napi::Boolean::New(info.Env(), gilComesFreeWithin(std::chrono::milliseconds(uintOf(info[0]))));
}

Napi::Value ownerOf(Environment& environment, const Info& info) {
  return environment.handles().ownerOf(uintOf(info[0]));
}

// (returnsFreeMemory)
Napi::Value residentMemory(Environment& environment, const Info& info) {
  if (info[0].As<Napi::Boolean>()) os::returnFreeMemory();
  environment.handles().noteMemorySeen();
  return Napi::Number::New(info.Env(), static_cast<double>(os::residentMemory()));
}

}  // namespace

void addCycles(Exports& exports) {
  exports.add<withPythonStopped>("withPythonStopped");
  exports.add<collectWithout>("collectWithout");
  exports.add<gilComesFree>("gilComesFree");
  exports.add<ownerOf>("ownerOf");
  exports.add<residentMemory>("residentMemory");
}

}  // namespace pmc::node
