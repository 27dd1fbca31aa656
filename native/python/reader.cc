#include "python/reader.h"

#include <cstring>

#include "python/arrays.h"
#include "python/containers.h"
#include "python/references.h"
#include "python/text.h"

namespace pmc::py {
namespace {

// Larger dicts are look-up tables, whose keys are not worth remembering.
constexpr size_t kLargestRecord = 256;
constexpr size_t kKeysBeforeTable = 32;

Imported magnitudeOf("pmc._convert.rules", "magnitude_of");
Imported rowMajorCopy("pmc._convert.buffers", "row_major_copy");
Imported itemsOfArray("pmc._convert.buffers", "items_of");

Error changed(const char* what) {
  return Error(std::string("expected a ") + what + " that stays the same while it is read, found one that changed");
}

}  // namespace

void Reader::read(PyObject* object) {
  if (!readLeaf(object)) readCompound(object);
}

inline bool Reader::readLeaf(PyObject* object) {
  PyObject* type = object->ob_type;
  if (type == PyUnicode_Type) {
    readString(object);
  } else if (type == PyLong_Type) {
    readInteger(object);
  } else if (type == PyFloat_Type) {
    out_.real(PyFloat_AsDouble(object));
  } else if (type == PyBool_Type) {
    out_.boolean(object == Py_True);
  } else if (object == Py_None) {
    out_.none();
  } else {
    return false;
  }
  return true;
}

void Reader::readInteger(PyObject* object) {
  int overflow = 0;
  int64_t value = PyLong_AsLongLongAndOverflow(object, &overflow);
  if (!overflow) return out_.integer(value);
  Buffer magnitude(magnitudeOf(Ref::borrow(object).get()).get());
  out_.bigInteger(
      {overflow < 0, {reinterpret_cast<const uint8_t*>(magnitude.bytes().data()), magnitude.bytes().size()}});
}

void Reader::readString(PyObject* object) {
  StoredText stored = storedText(object);
  if (stored.isAscii) return out_.string({static_cast<const char*>(stored.data), stored.count}, true);
  if (stored.data && out_.codePoints(stored)) return;
  std::string_view text = textOf(object, spare_);
  out_.string(text, text.size() == static_cast<size_t>(PyUnicode_GetLength(object)));
}

void Reader::readCompound(PyObject* object) {
  // An object with one reference cannot be met twice, which spares most of them the table.
  mayRepeat_ = object->ob_refcnt == 1 ? nullptr : object;
  if (mayRepeat_) {
    if (auto anchor = seen_.find(object)) return out_.reference(*anchor);
  }
  readContent(Ref::borrow(object).get());
}

void Reader::announce() {
  if (PyObject* object = std::exchange(mayRepeat_, nullptr)) seen_.add(object, out_.anchor());
}

void Reader::readContent(PyObject* object) {
  PyObject* type = object->ob_type;
  if (type == PyDict_Type) return readDict(object);
  if (type == PyList_Type) return readSequence(object, Collection::List);
  if (type == PyTuple_Type) {
    if (lengthOf(object) == 0) mayRepeat_ = nullptr;  // a singleton
    return readSequence(object, Collection::Tuple);
  }
  // A list nearly always holds one class. Its rule is taken out while in use, since reading may come here again.
  KnownRule known = std::move(lastRule_);
  if (known.type.get() != type) known = {Ref::borrow(type), ruleFor(type, eager_)};
  readByRule(object, known.rule);
  lastRule_ = std::move(known);
}

void Reader::readByRule(PyObject* object, const Rule& rule) {
  switch (rule.reading) {
    case Reading::Container:
      announce();
      return out_.foreign(holderFor(object));
    case Reading::ContainerValue:
      return void(holderFor(call(rule.detail.get(), {object}).get())->writeByValue(out_));
    case Reading::Complex:
      return out_.complex({PyComplex_RealAsDouble(object), PyComplex_ImagAsDouble(object)});
    case Reading::Bytes: {
      Buffer content(object);
      // CPython keeps one copy of each shorter bytes object, which the program never meant to share.
      if (content.bytes().size() > 1 || object->ob_type != PyBytes_Type) announce();
      return out_.bytes(content.bytes());
    }
    case Reading::Set:
      return readSet(object, Collection::Set);
    case Reading::FrozenSet:
      return readSet(object, Collection::FrozenSet);
    case Reading::Dict:
      return readDict(object);
    case Reading::NamedTuple:
      return readNamedTuple(object, rule);
    case Reading::Number:
      return readNumber(object, rule);
    case Reading::NumpyArray:
    case Reading::Buffer:
      return readArray(object, rule);
    case Reading::Adapted:
      return readAdapted(object, call(rule.detail.get(), {object}), rule);
    case Reading::Named:
      return named_.read(object, rule.detail.get());
    case Reading::Referred:
      return readOpaque(call(rule.detail.get(), {object}).get());
    case Reading::Opaque:
      if (opaqueAdapter_) return readAdapted(object, (*opaqueAdapter_)(object), rule);
      [[fallthrough]];
    case Reading::Proxy:
      announce();
      return sendOpaque(object, rule);
  }
}

void Reader::readOpaque(PyObject* object) {
  Rule rule = ruleFor(object->ob_type, false);
  rule.reading = Reading::Opaque;
  rule.traits &= ~Trait::Coroutine;
  sendOpaque(object, rule);
}

void Reader::sendOpaque(PyObject* object, const Rule& rule) {
  if (rule.reading == Reading::Proxy) return out_.foreign(remoteOf(object));
  out_.foreign(std::make_shared<PythonObject>(object, rule.traits, rule.typeName));
}

// An adapter returns its argument when it finds no plainer form.
void Reader::readAdapted(PyObject* object, const Ref& plain, const Rule& rule) {
  if (plain.get() == object) {
    announce();
    sendOpaque(object, rule);
  } else if (!readLeaf(plain.get())) {
    readContent(plain.get());
  }
}

// Out of line, to keep the batch off the stack of the recursion.
[[gnu::noinline]] size_t Reader::readFloats(PyObject* list, size_t first) {
  std::array<double, 512> batch;
  size_t count = 0;
  for (size_t limit = std::min(batch.size(), lengthOf(list) - first); count < limit; count++) {
    PyObject* item = PyList_GetItem(list, static_cast<Py_ssize_t>(first + count));
    if (item->ob_type != PyFloat_Type) break;
    batch[count] = PyFloat_AsDouble(item);
  }
  out_.reals({batch.data(), count});
  return count;
}

void Reader::readSequence(PyObject* object, Collection kind) {
  bool isList = kind == Collection::List;
  auto itemAt = isList ? PyList_GetItem : PyTuple_GetItem;
  size_t size = lengthOf(object);
  announce();
  out_.begin(kind, size);
  size_t index = 0;
  try {
    while (index < size && lengthOf(object) == size) {
      PyObject* item = itemAt(object, static_cast<Py_ssize_t>(index));
      if (isList && item->ob_type == PyFloat_Type) {
        index += readFloats(object, index);
      } else {
        read(item);
        index++;
      }
    }
  } catch (Error& error) {
    error.atIndex(index);
    throw;
  }
  if (lengthOf(object) != size) throw changed("list");
  out_.end();
}

std::vector<const Name*> Reader::namesFor(PyObject* texts) {
  std::vector<const Name*> names(lengthOf(texts));
  for (size_t i = 0; i < names.size(); i++) names[i] = &nameFor(PyTuple_GetItem(texts, static_cast<Py_ssize_t>(i)));
  return names;
}

void Reader::readNamedTuple(PyObject* object, const Rule& rule) {
  std::vector<const Name*> fields = namesFor(PyTuple_GetItem(rule.detail.get(), 0));
  std::vector<const Name*> members = namesFor(PyTuple_GetItem(rule.detail.get(), 1));
  announce();
  if (!members.empty()) out_.tupleSource(std::make_shared<PythonObject>(object, rule.traits, rule.typeName), members);
  if (fields.size() == lengthOf(object)) out_.tupleFields(fields);
  readSequence(object, Collection::Tuple);
}

void Reader::readSet(PyObject* object, Collection kind) {
  Ref iterator = checked(PyObject_GetIter(object));
  // Not PySet_Size: python.toJS also reads look-alikes, such as the keys of a dict.
  auto sizeNow = [&] {
    Py_ssize_t count = PyObject_Size(object);
    if (count < 0) throw Raised();
    return static_cast<size_t>(count);
  };
  size_t size = sizeNow();
  announce();
  out_.begin(kind, size);
  for (size_t index = 0; index < size; index++) {
    Ref member = Ref::steal(PyIter_Next(iterator.get()));
    if (!member) {
      PyErr_Clear();
      throw changed("set");
    }
    try {
      read(member.get());
    } catch (Error& error) {
      error.atStep("[member " + std::to_string(index) + "]");
      throw;
    }
  }
  if (sizeNow() != size) throw changed("set");
  out_.end();
}

// Records of one shape nearly always share their key objects, so a key is first looked up by address.
const Name* Reader::nameOf(PyObject* key) {
  if (key->ob_type != PyUnicode_Type) return nullptr;
  if (!keys_) {
    // The table would cost a small value more than it saves.
    if (++keysRead_ < kKeysBeforeTable) return out_.names().internIfSmall(textOf(key, spare_));
    keys_ = std::make_unique<KnownKeys>();
  }
  size_t slot = (uint64_t{reinterpret_cast<uintptr_t>(key)} * 0x9E3779B97F4A7C15u) >> 57;
  KnownKey& first = (*keys_)[slot];
  if (first.text.get() == key) return first.name;
  KnownKey& second = (*keys_)[slot ^ 1];
  if (second.text.get() == key) return second.name;
  const Name* name = out_.names().internIfSmall(textOf(key, spare_));
  (first.text ? second : first) = {Ref::borrow(key), name};
  return name;
}

const Name& Reader::nameFor(PyObject* text) {
  const Name* name = nameOf(text);
  return name ? *name : out_.names().intern(textOf(text, spare_));
}

void Reader::readDict(PyObject* object) {
  Py_ssize_t size = PyDict_Size(object);
  announce();
  out_.begin(Collection::Dict, static_cast<size_t>(size));
  Py_ssize_t position = 0;
  PyObject* key = nullptr;
  PyObject* value = nullptr;
  for (Py_ssize_t index = 0; index < size; index++) {
    if (!PyDict_Next(object, &position, &key, &value)) throw changed("dict");
    const Name* name = static_cast<size_t>(size) <= kLargestRecord ? nameOf(key) : nullptr;
    // Reading can run Python code that drops the entry. The table of keys holds only some of them.
    Ref heldKey = Ref::borrow(name ? nullptr : key);
    Ref heldValue = Ref::borrow(name ? nullptr : value);
    bool inKey = !name;
    try {
      if (name) {
        out_.field(*name);
      } else {
        out_.key();
        read(key);
        inKey = false;
        if (value->ob_refcnt > 1) heldValue = {};
      }
      read(value);
    } catch (Error& error) {
      if (inKey) {
        error.atStep("[key " + std::to_string(index) + "]");
      } else if (name || key->ob_type == PyUnicode_Type) {
        error.atField(name ? name->text : textOf(key));
      } else {
        error.atStep("[" + reprOf(key) + "]");
      }
      throw;
    }
  }
  if (PyDict_Size(object) != size || PyDict_Next(object, &position, &key, &value)) throw changed("dict");
  out_.end();
}

void Reader::readNumber(PyObject* object, const Rule& rule) {
  Buffer buffer(object, PyBUF_RECORDS_RO);
  auto element = elementType(buffer.view());
  if (!element) return sendOpaque(object, rule);
  auto [dtype, swapped] = *element;
  std::complex<double> value;
  std::memcpy(static_cast<void*>(&value), buffer.bytes().data(), info(dtype).size);
  if (swapped) swapBytes(dtype, reinterpret_cast<std::byte*>(&value), info(dtype).size);
  // Python's own float, complex and bool have these widths already.
  if (dtype == DType::Float64) return out_.real(value.real());
  if (dtype == DType::Complex128) return out_.complex(value);
  if (dtype == DType::Bool) return out_.boolean(buffer.bytes()[0] != std::byte{0});
  out_.scalar(dtype, &value);
}

void Reader::readArray(PyObject* object, const Rule& rule) {
  bool isNumpy = rule.reading == Reading::NumpyArray;
  if (std::optional<Array> plain = isNumpy ? sharePlainArray(object) : std::nullopt) {
    plain->heldElsewhere |= mayRepeat_ != nullptr;
    announce();
    return out_.array(*plain);
  }
  std::optional<StridedArray> memory = shareMemory(object);
  if (!memory)
    return readAdapted(object, isNumpy ? itemsOfArray(object, eager_ ? Py_True : Py_False) : Ref::borrow(object), rule);
  if (memory->shape.empty()) return readNumber(object, rule);
  if (mayRepeat_) memory->heldElsewhere = true;
  // numpy's copy is several times faster than one element at a time.
  if (isNumpy && (!memory->isRowMajor() || memory->swapped)) memory = shareMemory(rowMajorCopy(object).get());
  Array array = rowMajor(std::move(memory.value()));
  announce();
  out_.array(array);
}

}  // namespace pmc::py
