#pragma once

#include <initializer_list>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/error.h"
#include "python/ref.h"

// Small helpers over the C API. All need the GIL, and throw Raised where Python raises.
namespace pmc::py {

// A Python exception on its way through C++.
class Raised : public Error {
 public:
  // Takes the exception that is set.
  Raised();
  PyObject* exception() const { return exception_->get(); }

 private:
  explicit Raised(Ref exception);
  std::shared_ptr<Held> exception_;
};

// Takes the exception that is set, with its traceback attached.
Ref takeException();

// Owns the result of a C API call.
inline Ref checked(PyObject* result) {
  if (!result) throw Raised();
  return Ref::steal(result);
}

inline void check(int status) {
  if (status < 0) throw Raised();
}

inline Ref none() { return Ref::borrow(Py_None); }
inline Ref newBool(bool value) { return Ref::borrow(value ? Py_True : Py_False); }
inline Ref newInt(int64_t value) { return checked(PyLong_FromLongLong(value)); }
inline Ref newString(std::string_view wtf8) {
  return checked(PyUnicode_DecodeUTF8(wtf8.data(), static_cast<Py_ssize_t>(wtf8.size()), "surrogatepass"));
}
// Or Latin-1.
inline Ref newAscii(std::string_view text) {
  return checked(PyUnicode_DecodeLatin1(text.data(), static_cast<Py_ssize_t>(text.size()), nullptr));
}
Ref newBytes(std::span<const std::byte> content);
// Moves the items in.
Ref newTuple(std::span<Ref> items);

int64_t intOf(PyObject* number);
// WTF-8 that lives as long as `text`, or, when that has lone surrogates, as long as `spare`.
std::string_view textOf(PyObject* text, std::string& spare);
std::string textOf(PyObject* text);
std::string typeNameOf(PyObject* object);
// Shortened, for messages.
std::string reprOf(PyObject* object);

Ref attribute(PyObject* object, const char* name);
Ref call(PyObject* function, std::initializer_list<PyObject*> args = {});

// An attribute of a module, imported on first use and kept for good.
class Imported {
 public:
  constexpr Imported(const char* module, const char* name) : module_(module), name_(name) {}
  PyObject* get();
  template <typename... Args>
  Ref operator()(Args... args) {
    return call(get(), {args...});
  }

 private:
  const char* module_;
  const char* name_;
  PyObject* object_ = nullptr;
};

// The memory of an object with the buffer protocol.
class Buffer {
 public:
  explicit Buffer(PyObject* object, int flags = 0) { check(PyObject_GetBuffer(object, &view_, flags)); }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  const Py_buffer& view() const { return view_; }
  std::span<const std::byte> bytes() const {
    return {static_cast<const std::byte*>(view_.buf), static_cast<size_t>(view_.len)};
  }

 private:
  Py_buffer view_{};
};

// Lets other Python threads run.
class WithoutGil {
 public:
  WithoutGil() : state_(PyEval_SaveThread()) {}
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { PyEval_RestoreThread(state_); }

 private:
  PyThreadState* state_;
};

}  // namespace pmc::py
