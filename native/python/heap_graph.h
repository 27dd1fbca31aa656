#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "python/references.h"

namespace pmc::py {

// The part of Python's heap that nothing keeps alive but some given references. It is found as CPython's collector
// finds garbage: an object whose count the graph does not explain is held from outside, and so is all that it reaches.
// A reference that cannot be seen therefore only ever keeps more alive.
//
// True only while one thread keeps the GIL and runs no Python code.
class HeapGraph {
 public:
  using Node = uint32_t;
  static constexpr Node kOutside = UINT32_MAX;

  // False if this Python lacks what `doom` needs.
  static bool isSupported() { return _PyWeakref_ClearRef != nullptr; }
  // May run Python code, so it comes first.
  static void prepare();

  // Each item stands for one counted reference.
  explicit HeapGraph(std::span<PyObject* const> references);

  size_t size() const { return objects_.size(); }
  // For the nth of the references. kOutside if its object refers to nothing.
  Node nodeOfReference(size_t index) const { return entries_[index]; }
  std::span<const Node> referentsOf(Node node) const { return referents_.of(node); }
  // Null unless it is a proxy that is not held from outside, and is the only holder of its RemoteObject.
  const RemoteObject* loneRemoteOf(Node node) const;
  bool hasFinalizer(Node node) const;
  // Those nodes, and all that lead to them. None of them may be held from outside.
  std::vector<Node> leadingTo(std::vector<Node> nodes) const;

  // Clears the weak references to whatever leads to these nodes, so that no thread can find them again. Returns those
  // whose callbacks are due.
  std::vector<Ref> doom(std::vector<Node> nodes) const;
  // Runs Python code.
  static void notify(const std::vector<Ref>& clearedReferences);

 private:
  struct Edges {
    std::vector<size_t> starts;
    std::vector<Node> ends;
    std::span<const Node> of(Node node) const { return {ends.data() + starts[node], ends.data() + starts[node + 1]}; }
  };

  void markHeldFromOutside(const std::vector<Py_ssize_t>& unexplained);
  void findReferrers();

  std::vector<PyObject*> objects_;
  std::vector<Node> entries_;
  std::vector<bool> isHeld_;
  Edges referents_;
  Edges referrers_;  // among those that are not held
};

}  // namespace pmc::py
