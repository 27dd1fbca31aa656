#include "python/heap_graph.h"

#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "python/rules.h"

namespace pmc::py {
namespace {

using Node = HeapGraph::Node;

Imported proxyClass("pmc._native", "Proxy");
Imported weakReferenceClass("_weakref", "ref");
Imported weakReferencesTo("_weakref", "getweakrefs");

// What `type` knows that the object holds, in place of the content of `found`.
void listReferents(PyObject* object, PyObject* type, std::vector<PyObject*>& found) {
  using Visit = int (*)(PyObject*, void*);
  Visit visit = [](PyObject* referent, void* list) {
    // No exception may pass through Python's code.
    try {
      if (referent) static_cast<std::vector<PyObject*>*>(list)->push_back(referent);
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;
    }
  };
  found.clear();
  auto traverse = reinterpret_cast<int (*)(PyObject*, Visit, void*)>(PyType_GetSlot(type, Py_tp_traverse));
  if (traverse) traverse(object, visit, &found);
}

// Imported modules are alive anyway, and lead to nearly all the heap.
std::unordered_map<PyObject*, Node> importedModules() {
  std::unordered_map<PyObject*, Node> outside;
  std::vector<PyObject*> parts;
  PyObject* module;
  for (Py_ssize_t position = 0; PyDict_Next(PyImport_GetModuleDict(), &position, nullptr, &module);) {
    if (!PyObject_GC_IsTracked(module)) continue;
    outside.emplace(module, HeapGraph::kOutside);
    listReferents(module, module->ob_type, parts);
    for (PyObject* part : parts) outside.emplace(part, HeapGraph::kOutside);
  }
  return outside;
}

// On Python 3.11, any allocation may start a collection, and with it Python code.
class CollectorOff {
 public:
  CollectorOff() = default;
  CollectorOff(const CollectorOff&) = delete;
  CollectorOff& operator=(const CollectorOff&) = delete;
  ~CollectorOff() {
    if (wasOn_) PyGC_Enable();
  }

 private:
  bool wasOn_ = PyGC_Disable() != 0;
};

}  // namespace

void HeapGraph::prepare() {
  for (Imported* each : {&proxyClass, &weakReferenceClass, &weakReferencesTo}) each->get();
  forgetRules();
}

HeapGraph::HeapGraph(std::span<PyObject* const> references) {
  std::unordered_map<PyObject*, Node> nodes = importedModules();
  std::vector<Py_ssize_t> unexplained;
  auto follow = [&](PyObject* object) {
    if (!PyObject_GC_IsTracked(object) || size() == kOutside) return kOutside;
    auto fresh = static_cast<Node>(size());
    // An object with one reference cannot be met twice.
    Node node = object->ob_refcnt == 1 ? fresh : nodes.try_emplace(object, fresh).first->second;
    if (node == fresh) {
      objects_.push_back(object);
      unexplained.push_back(object->ob_refcnt);
    }
    if (node != kOutside) unexplained[node]--;
    return node;
  };
  for (PyObject* object : references) entries_.push_back(follow(object));
  std::vector<PyObject*> found;
  for (size_t next = 0; next < size(); next++) {
    referents_.starts.push_back(referents_.ends.size());
    listReferents(objects_[next], objects_[next]->ob_type, found);
    for (PyObject* referent : found) {
      if (Node node = follow(referent); node != kOutside) referents_.ends.push_back(node);
    }
  }
  referents_.starts.push_back(referents_.ends.size());
  markHeldFromOutside(unexplained);
  findReferrers();
}

void HeapGraph::markHeldFromOutside(const std::vector<Py_ssize_t>& unexplained) {
  isHeld_.resize(size());
  std::vector<Node> pending;
  for (Node node = 0; node < size(); node++) {
    if (unexplained[node] != 0) pending.push_back(node);
  }
  while (!pending.empty()) {
    Node node = pending.back();
    pending.pop_back();
    if (isHeld_[node]) continue;
    isHeld_[node] = true;
    for (Node referent : referentsOf(node)) {
      if (!isHeld_[referent]) pending.push_back(referent);
    }
  }
}

void HeapGraph::findReferrers() {
  auto forEachEdge = [&](auto act) {
    for (Node from = 0; from < size(); from++) {
      for (Node to : referentsOf(from)) {
        if (!isHeld_[to]) act(from, to);
      }
    }
  };
  auto& starts = referrers_.starts;
  auto& ends = referrers_.ends;
  starts.resize(size() + 1);
  forEachEdge([&](Node, Node to) { starts[to]++; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  ends.resize(starts.back());
  forEachEdge([&](Node from, Node to) { ends[--starts[to]] = from; });
}

const RemoteObject* HeapGraph::loneRemoteOf(Node node) const {
  if (isHeld_[node] || !PyType_IsSubtype(objects_[node]->ob_type, proxyClass.get())) return nullptr;
  const auto& remote = remoteOf(objects_[node]);
  return remote.use_count() == 1 ? remote.get() : nullptr;
}

bool HeapGraph::hasFinalizer(Node node) const {
  return PyType_GetSlot(objects_[node]->ob_type, Py_tp_finalize) != nullptr;
}

std::vector<Node> HeapGraph::leadingTo(std::vector<Node> nodes) const {
  std::vector<bool> isListed(size());
  for (Node node : nodes) isListed[node] = true;
  for (size_t next = 0; next < nodes.size(); next++) {
    for (Node referrer : referrers_.of(nodes[next])) {
      if (!isListed[referrer]) nodes.push_back(referrer);
      isListed[referrer] = true;
    }
  }
  return nodes;
}

std::vector<Ref> HeapGraph::doom(std::vector<Node> nodes) const {
  CollectorOff off;
  std::unordered_set<PyObject*> doomed;
  for (Node node : leadingTo(std::move(nodes))) doomed.insert(objects_[node]);
  std::vector<Ref> cleared;
  for (PyObject* object : doomed) {
    Ref list = weakReferencesTo(object);
    for (size_t index = 0; index < lengthOf(list.get()); index++) {
      PyObject* reference = PyList_GetItem(list.get(), static_cast<Py_ssize_t>(index));
      _PyWeakref_ClearRef(reference);
      // As in Python's own collector, a reference that is garbage itself tells nobody.
      if (!doomed.contains(reference)) cleared.push_back(Ref::borrow(reference));
    }
  }
  return cleared;
}

void HeapGraph::notify(const std::vector<Ref>& clearedReferences) {
  std::vector<PyObject*> callbacks;
  for (const Ref& reference : clearedReferences) {
    // A weakref.proxy has no attribute for its callback, which is all that any weak reference holds.
    listReferents(reference.get(), weakReferenceClass.get(), callbacks);
    if (callbacks.empty()) continue;
    Ref callback = Ref::borrow(callbacks[0]);
    PyObject* argument = reference.get();
    if (!Ref::steal(PyObject_Vectorcall(callback.get(), &argument, 1, nullptr))) PyErr_WriteUnraisable(callback.get());
  }
}

}  // namespace pmc::py
