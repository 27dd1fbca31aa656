#pragma once

#include <array>
#include <memory>
#include <string>

#include "core/writer.h"
#include "python/named.h"
#include "python/objects.h"
#include "python/rules.h"
#include "python/seen.h"

namespace pmc::py {

// Walks Python objects, with the GIL. Values read by one Reader may refer to each other.
class Reader {
 public:
  // `eager`: see ruleFor.
  explicit Reader(Writer& out, bool eager = false) : out_(out), eager_(eager) {}

  void read(PyObject* object);
  // Sends any object as a reference to itself.
  void readOpaque(PyObject* object);

  // Asks this function about each object that could only be sent as a reference. It returns its argument, or a value
  // to read in its place.
  void adaptOpaqueWith(Imported& adapter) { opaqueAdapter_ = &adapter; }

  Writer& out() { return out_; }
  // The writer's name for a str.
  const Name& nameFor(PyObject* text);
  // To be called just before the event that starts a compound or an array, so that it can be referred to later.
  void announce();

 private:
  struct KnownKey {
    Ref text;
    const Name* name = nullptr;
  };
  struct KnownRule {
    Ref type;
    Rule rule;
  };
  using KnownKeys = std::array<KnownKey, 128>;

  bool readLeaf(PyObject* object);
  void readInteger(PyObject* object);
  size_t readFloats(PyObject* list, size_t first);
  void readString(PyObject* object);
  void readCompound(PyObject* object);
  void readContent(PyObject* object);
  void readByRule(PyObject* object, const Rule& rule);
  void readSequence(PyObject* object, Collection kind);
  void readNamedTuple(PyObject* object, const Rule& rule);
  std::vector<const Name*> namesFor(PyObject* texts);
  void readSet(PyObject* object, Collection kind);
  void readDict(PyObject* object);
  void readNumber(PyObject* object, const Rule& rule);
  void readArray(PyObject* object, const Rule& rule);
  void readAdapted(PyObject* object, const Ref& plain, const Rule& rule);
  void sendOpaque(PyObject* object, const Rule& rule);
  const Name* nameOf(PyObject* key);

  Writer& out_;
  bool eager_;
  Imported* opaqueAdapter_ = nullptr;
  SeenObjects seen_;
  NamedReader named_{*this};
  std::unique_ptr<KnownKeys> keys_;
  size_t keysRead_ = 0;
  KnownRule lastRule_;
  PyObject* mayRepeat_ = nullptr;  // the object being started, if anything else refers to it
  std::string spare_;
};

}  // namespace pmc::py
