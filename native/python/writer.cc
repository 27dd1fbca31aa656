#include "python/writer.h"

#include <algorithm>

#include "core/number.h"
#include "python/arrays.h"
#include "python/references.h"
#include "python/text.h"

namespace pmc::py {
namespace {

// All that is built stays reachable, so the cyclic collector would scan it again and again for nothing.
constexpr size_t kCompoundsBeforePause = 256;
constexpr size_t kLongestKeptName = 64;
constexpr size_t kStackKept = size_t{1} << 20;

Imported integerOf("pmc._convert.rules", "integer_of");
Imported frozenForm("pmc._convert.rules", "frozen_form");

Error merged(const char* what, PyObject* second) {
  return Error(std::string("expected ") + what + " that Python tells apart, found " + reprOf(second) +
               ", which equals an earlier one");
}

Ref buildList(std::span<Ref> items, Ref shell) {
  if (shell) {
    for (Ref& item : items) check(PyList_Append(shell.get(), item.get()));
    return shell;
  }
  Ref list = checked(PyList_New(static_cast<Py_ssize_t>(items.size())));
  Py_ssize_t index = 0;
  for (Ref& item : items) PyList_SetItem(list.get(), index++, item.release());
  return list;
}

Ref buildTuple(std::span<Ref> items, Ref shell) {
  if (!shell) return newTuple(items);
  // The stable ABI fills only a tuple with one owner, and this one is already held by its own items. Replacing None
  // runs no code that could notice.
  Py_ssize_t owners = std::exchange(shell.get()->ob_refcnt, 1);
  Py_ssize_t index = 0;
  for (Ref& item : items) PyTuple_SetItem(shell.get(), index++, item.release());
  shell.get()->ob_refcnt = owners;
  return shell;
}

Ref buildSet(std::span<Ref> items, Ref set) {
  Py_ssize_t size = 0;
  for (Ref& item : items) {
    check(PySet_Add(set.get(), item.get()));
    if (PySet_Size(set.get()) != ++size) throw merged("set members", item.get());
  }
  return set;
}

Ref buildDict(std::span<Ref> entries, Ref shell) {
  Ref dict = shell ? std::move(shell) : checked(PyDict_New());
  for (size_t i = 0; i < entries.size(); i += 2) {
    check(PyDict_SetItem(dict.get(), entries[i].get(), entries[i + 1].get()));
  }
  if (2 * static_cast<size_t>(PyDict_Size(dict.get())) == entries.size()) return dict;
  Ref keys = checked(PySet_New(nullptr));
  for (size_t i = 0; i < entries.size(); i += 2) {
    check(PySet_Add(keys.get(), entries[i].get()));
    if (2 * static_cast<size_t>(PySet_Size(keys.get())) <= i) throw merged("keys", entries[i].get());
  }
  throw Error("expected a dict that stays the same while it is built, found one that changed");
}

}  // namespace

Ref ObjectWriter::takeResult() {
  Ref result = std::move(stack_.back());
  stack_.pop_back();
  return result;
}

void ObjectWriter::clear() {
  stack_.clear();
  if (stack_.capacity() > kStackKept) stack_.shrink_to_fit();
  finish();
}

void ObjectWriter::finish() {
  if (std::exchange(pausedCollector_, false)) PyGC_Enable();
  frames_.clear();
  anchored_.clear();
  fieldNames_.clear();
  recent_.clear();
  recentStrings_.clear();
  named_.clear();
  pendingAnchor_ = kNoAnchor;
  compounds_ = 0;
  restart();
}

void ObjectWriter::bigInteger(BigInteger value) {
  push(integerOf(newBytes(std::as_bytes(value.magnitude)).get(), value.negative ? Py_True : Py_False));
}

void ObjectWriter::reals(std::span<const double> values) {
  for (double value : values) stack_.push_back(checked(PyFloat_FromDouble(value)));
}

void ObjectWriter::complex(std::complex<double> value) {
  push(checked(PyComplex_FromDoubles(value.real(), value.imag())));
}

void ObjectWriter::scalar(DType dtype, const void* value) {
  if (Ref number = newScalar(dtype, value)) return push(std::move(number));
  writeWidened(*this, dtype, value);
}

template <typename Make>
void ObjectWriter::pushText(std::string_view bytes, uint8_t form, Make make) {
  if (!recent_.admits(bytes)) return push(make());
  if (recentStrings_.empty()) recentStrings_.resize(RecentTexts::kSlots);
  auto [slot, again] = recent_.find(bytes, form);
  if (!again) recentStrings_[slot] = make();
  push(recentStrings_[slot]);
}

void ObjectWriter::string(std::string_view text, bool ascii) {
  pushText(text, 0, [&] { return ascii ? fromAscii(text) : newString(text); });
}

void ObjectWriter::latin1(std::string_view text) { push(newAscii(text)); }

void ObjectWriter::utf16(const std::byte* units, size_t count) {
  pushText({reinterpret_cast<const char*>(units), 2 * count}, 2, [&] { return fromUtf16(units, count); });
}

void ObjectWriter::array(const Array& value) { push(objectFor(value)); }

void ObjectWriter::stridedArray(const Array& first, std::span<const ptrdiff_t> byteStrides) {
  push(stridedObjectFor(first, byteStrides));
}

void ObjectWriter::foreign(const std::shared_ptr<Foreign>& object) { push(objectFor(object)); }

void ObjectWriter::field(const Name& name) {
  if (name.id >= fieldNames_.size()) fieldNames_.resize(names().size());
  Ref& text = fieldNames_[name.id];
  if (!text) text = name.text.size() <= kLongestKeptName ? nameObject(name.text) : newString(name.text);
  Frame& frame = frames_.back();
  frame.firstField = std::min(frame.firstField, stack_.size());
  stack_.push_back(text);
}

bool ObjectWriter::nextIsHashed() const {
  if (frames_.empty()) return false;
  const Frame& parent = frames_.back();
  if (parent.type) return false;
  if (parent.kind == Collection::Dict) return (stack_.size() - parent.start) % 2 == 0;
  return parent.hashed || parent.kind == Collection::Set || parent.kind == Collection::FrozenSet;
}

void ObjectWriter::pauseCollectorIfBusy() {
  if (++compounds_ == kCompoundsBeforePause) pausedCollector_ = PyGC_Disable();
}

void ObjectWriter::onBegin(Collection kind, size_t size) {
  bool hashed = nextIsHashed();
  if (hashed && kind == Collection::List) kind = Collection::Tuple;
  if (hashed && kind == Collection::Set) kind = Collection::FrozenSet;
  pauseCollectorIfBusy();
  frames_.emplace_back() = {kind, hashed,  std::exchange(pendingAnchor_, kNoAnchor), size, stack_.size(), nullptr,
                            0,    SIZE_MAX};
}

void ObjectWriter::onBeginNamed(const Name& type, uint32_t version, size_t size) {
  pauseCollectorIfBusy();
  frames_.push_back({Collection::Dict, false, std::exchange(pendingAnchor_, kNoAnchor), size, stack_.size(), &type,
                     version, SIZE_MAX});
}

void ObjectWriter::onEnd() {
  const Frame& frame = frames_.back();
  bool anchored = frame.anchor != kNoAnchor;
  Ref value = build(frame, std::span(stack_).subspan(frame.start), anchored ? anchored_[frame.anchor] : Ref());
  if (anchored) anchored_[frame.anchor] = value;
  stack_.resize(frame.start);
  stack_.push_back(std::move(value));
  frames_.pop_back();
}

Ref ObjectWriter::build(const Frame& frame, std::span<Ref> items, Ref shell) {
  if (frame.type) {
    size_t positional = std::min(frame.firstField - frame.start, items.size());
    return named_.build(*frame.type, frame.version, items.first(positional), items.subspan(positional), shell);
  }
  switch (frame.kind) {
    case Collection::List:
      return buildList(items, std::move(shell));
    case Collection::Tuple:
      return buildTuple(items, std::move(shell));
    case Collection::Set:
      return buildSet(items, shell ? shell : checked(PySet_New(nullptr)));
    case Collection::FrozenSet:
      return buildSet(items, checked(PyFrozenSet_New(nullptr)));
    default:
      return buildDict(items, std::move(shell));
  }
}

void ObjectWriter::takeAnchor(const Ref& value) { anchored_[std::exchange(pendingAnchor_, kNoAnchor)] = value; }

void ObjectWriter::onAnchor(uint32_t anchor) {
  anchored_.emplace_back();
  pendingAnchor_ = anchor;
}

void ObjectWriter::reference(uint32_t anchor) {
  auto open = std::find_if(frames_.begin(), frames_.end(), [&](const Frame& frame) { return frame.anchor == anchor; });
  if (open != frames_.end() && !open->type) {
    // Hashing a tuple that holds itself through nothing but tuples would recurse without end.
    auto isMutable = [](const Frame& frame) { return frame.type || frame.kind != Collection::Tuple; };
    if (nextIsHashed() || open->kind == Collection::FrozenSet || std::none_of(open, frames_.end(), isMutable)) {
      throw Error("expected a value that Python can build, found a tuple, key or set member that contains itself");
    }
  }
  if (!anchored_.at(anchor)) anchored_[anchor] = shellFor(anchor);
  const Ref& value = anchored_[anchor];
  push(nextIsHashed() ? frozenForm(value.get()) : value);
}

// The empty object that an unfinished value will fill, for a cycle.
Ref ObjectWriter::shellFor(uint32_t anchor) {
  auto frame = std::find_if(frames_.begin(), frames_.end(), [&](const Frame& open) { return open.anchor == anchor; });
  if (frame == frames_.end()) throw Error("expected a reference to an earlier value, found one to itself");
  if (frame->type) return named_.shell(*frame->type);
  if (frame->kind == Collection::List) return checked(PyList_New(0));
  if (frame->kind == Collection::Set) return checked(PySet_New(nullptr));
  if (frame->kind == Collection::Dict) return checked(PyDict_New());
  std::vector<Ref> placeholders(frame->size, py::none());
  return newTuple(placeholders);
}

}  // namespace pmc::py
