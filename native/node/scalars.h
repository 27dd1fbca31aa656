#pragma once

#include <span>

#include "node/message.h"
#include "python/text.h"

// Most calls pass and return only numbers and short strings. Those go straight between the tape and Python, with no
// reader or writer to set up. Needs the GIL.
namespace pmc::node {

class ScalarReader {
 public:
  explicit ScalarReader(const Message& message)
      : cursor_(message.memory->data() + sizeof(Header)), end_(message.memory->data() + message.header().end) {}

  // Null when the next value is of another kind.
  py::Ref read() {
    if (cursor_ >= end_) return {};
    switch (load<Tag>()) {
      case Tag::None:
        return py::none();
      case Tag::False:
        return py::newBool(false);
      case Tag::True:
        return py::newBool(true);
      case Tag::Int32:
        return py::newInt(load<int32_t>());
      case Tag::Real:
        return py::checked(py::PyFloat_FromDouble(load<double>()));
      case Tag::Ascii:
        return py::fromAscii(text());
      default:
        return {};
    }
  }

  // The name of an attribute. Empty unless it is ASCII.
  std::string_view readName() { return load<Tag>() == Tag::Ascii ? text() : std::string_view(); }

 private:
  template <typename T>
  T load() {
    T value;
    std::memcpy(&value, std::exchange(cursor_, cursor_ + sizeof value), sizeof value);
    return value;
  }

  std::string_view text() {
    size_t size = load<uint32_t>();
    return {reinterpret_cast<const char*>(std::exchange(cursor_, cursor_ + size)), size};
  }

  const std::byte* cursor_;
  const std::byte* end_;
};

// Makes the values the whole content of the message. False, with the tape overwritten, if one is of another kind.
inline bool writeScalars(Message& message, Status status, std::span<py::PyObject* const> values) {
  using namespace py;
  constexpr size_t kLongestText = 96;
  constexpr size_t kLargest = 5 + kLongestText;
  if (sizeof(Header) + kLargest * values.size() > message.memory->size()) return false;
  std::byte* start = message.memory->data();
  std::byte* cursor = start + sizeof(Header);
  auto put = [&](auto part) { std::memcpy(std::exchange(cursor, cursor + sizeof part), &part, sizeof part); };
  for (PyObject* value : values) {
    if (value->ob_type == PyLong_Type) {
      int overflow = 0;
      int64_t number = PyLong_AsLongLongAndOverflow(value, &overflow);
      if (overflow || number != static_cast<int32_t>(number)) return false;
      put(Tag::Int32);
      put(static_cast<int32_t>(number));
    } else if (value->ob_type == PyFloat_Type) {
      put(Tag::Real);
      put(PyFloat_AsDouble(value));
    } else if (value == Py_None || value->ob_type == PyBool_Type) {
      put(value == Py_None ? Tag::None : value == Py_True ? Tag::True : Tag::False);
    } else if (StoredText text = value->ob_type == PyUnicode_Type ? storedText(value) : StoredText{};
               text.isAscii && text.count <= kLongestText) {
      put(Tag::Ascii);
      put(static_cast<uint32_t>(text.count));
      std::memcpy(std::exchange(cursor, cursor + text.count), text.data, text.count);
    } else {
      return false;
    }
  }
  message.attachments.clear();
  message.header() = {status, 0,  0, 0, static_cast<uint32_t>(values.size()), static_cast<uint32_t>(cursor - start),
                      {0},    {0}};
  return true;
}

}  // namespace pmc::node
