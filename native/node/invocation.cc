#include "node/invocation.h"

#include <array>

#include "core/lasting.h"
#include "node/caller_frame.h"
#include "node/reused.h"
#include "node/scalars.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"
#include "python/arrays.h"
#include "python/reader.h"
#include "python/references.h"
#include "python/writer.h"

namespace pmc::node {
namespace {

using namespace py;

Imported describeException("pmc._bridge.errors", "describe");
Imported byIndex("pmc._bridge.members", "by_index");
Imported inPlaceOfAttribute("pmc._bridge.members", "in_place_of_attribute");
Imported spreadingLast("pmc._bridge.runtime", "spreading_last");
Imported withEventLoop("pmc._bridge.awaiting", "with_event_loop");
Imported runtime("pmc._bridge", "runtime");

constexpr size_t kFewArguments = 6;

struct KnownName {
  std::string text;
  Ref object;
};
Lasting<std::array<KnownName, 256>> knownNames;

// The same object each time: it has its hash already, and Python's cache of methods goes by its address.
Ref attributeName(std::string_view text) {
  size_t hash = 0;
  for (char c : text) hash = 31 * hash + static_cast<unsigned char>(c);
  KnownName& known = (*knownNames)[hash % knownNames->size()];
  if (!known.object || known.text != text) known = {std::string(text), newString(text)};
  return known.object;
}

bool isPrimitive(PyObject* object) {
  PyObject* type = object->ob_type;
  return object == Py_None || type == PyBool_Type || type == PyLong_Type || type == PyFloat_Type ||
         type == PyUnicode_Type ||
         (PyType_IsSubtype(type, PyFloat_Type) && ruleFor(type, false).reading == Reading::Number);
}

bool isFromAsyncioTasks(PyObject* function) {
  PyObject* module = function->ob_type == PyFunction_Type ? PyFunction_GetModule(function) : nullptr;
  return module && module->ob_type == PyUnicode_Type && PyUnicode_CompareWithASCIIString(module, "asyncio.tasks") == 0;
}

// [elements, shape, strides, offset, readOnly], counted in elements.
void writeView(PyObject* object, Writer& out) {
  std::optional<StridedArray> memory = shareMemory(object);
  if (!memory) throw Error("expected memory of a numeric or bool type, found " + reprOf(object));
  auto size = static_cast<ptrdiff_t>(info(memory->dtype).size);
  if (memory->swapped) throw Error("expected memory in native byte order, found it swapped");
  // An empty array may point anywhere.
  if (memory->extent().empty()) memory->data = nullptr;
  bool aligned = memory->isAligned();
  for (size_t axis = 0; axis < memory->shape.size(); axis++) {
    aligned = aligned && (memory->shape[axis] <= 1 || memory->byteStrides[axis] % size == 0);
  }
  if (!aligned) throw Error("expected elements aligned to their size, found others");
  std::span<std::byte> extent = memory->extent();
  out.begin(Collection::List, 5);
  out.array({memory->dtype, {extent.size() / static_cast<size_t>(size)}, extent.data(), memory->owner});
  out.begin(Collection::List, memory->shape.size());
  for (size_t length : memory->shape) out.integer(static_cast<int64_t>(length));
  out.end();
  out.begin(Collection::List, memory->shape.size());
  for (ptrdiff_t stride : memory->byteStrides) out.integer(stride / size);
  out.end();
  out.integer((memory->data - extent.data()) / size);
  out.boolean(memory->readOnly);
  out.end();
}

// Returns the names of the keyword arguments, if there are any.
Ref readArguments(TapeReader& reader, size_t positional, size_t keywords) {
  for (size_t i = 0; i < positional; i++) {
    try {
      reader.read();
    } catch (Error& error) {
      error.atStep("args[" + std::to_string(i) + "]");
      throw;
    }
  }
  if (keywords == 0) return {};
  std::vector<Ref> names;
  for (size_t i = 0; i < keywords; i++) {
    names.push_back(attributeName(reader.readText()));
    try {
      reader.read();
    } catch (Error& error) {
      error.atField(textOf(names.back().get()));
      error.atStep("kwargs");
      throw;
    }
  }
  return newTuple(names);
}

}  // namespace

Invocation::Invocation(Message& message, const Mailbox& caller)
    : message_(message),
      caller_(caller),
      flags_(message.header().flags),
      mode_(static_cast<Mode>(message.header().operation)) {}

template <typename Body>
bool Invocation::attempt(Body body) {
  bool succeeded = false;
  auto guardedBody = [&] {
    try {
      body();
      succeeded = true;
    } catch (const std::exception&) {
      replyWithCurrentException();
    }
  };
  if (inCallerFrame(guardedBody)) return succeeded;
  replyWithException(takeException().get());
  return false;
}

Ref Invocation::evaluate(const std::shared_ptr<Foreign>& target) {
  // Once Python code runs, so may a callback that releases the handle, and `target` with it.
  Ref object = target && target->origin() == Origin::Python ? objectFor(target) : Ref();
  std::shared_ptr<Foreign> other = object ? nullptr : target;
  Ref result;
  bool succeeded = attempt([&] {
    result = run(object ? std::move(object) : other ? objectFor(other) : Ref::borrow(runtime.get()));
  });
  return succeeded ? std::move(result) : Ref();
}

// Python's exceptions are ordinary from here on, so they do not go through a C++ throw.
Ref Invocation::run(Ref object) {
  const Header& header = message_.header();
  ScalarReader scalars(message_);
  if (!(flags_ & RequestFlag::Call) && header.pathLength == 1) {
    if (std::string_view name = scalars.readName(); !name.empty()) return readAttribute(object, name, true);
  } else if (flags_ & RequestFlag::Call && header.pathLength == 0 && header.keywordCount == 0 &&
             header.count <= kFewArguments) {
    std::array<Ref, kFewArguments> arguments;
    size_t count = 0;
    while (count < header.count && (arguments[count] = scalars.read())) count++;
    if (count == header.count) return callWith(object, arguments.data(), count, {});
  }
  return runWithReader(std::move(object));
}

Ref Invocation::runWithReader(Ref object) {
  const Header header = message_.header();
  Reused<ObjectWriter> arguments;
  TapeReader reader(message_, *arguments);
  for (uint32_t step = 1; object && step <= header.pathLength; step++) {
    object = readAttribute(object, reader.readText(), step == header.pathLength);
  }
  if (!object || !(flags_ & RequestFlag::Call)) return object;
  Ref keywordNames = readArguments(reader, header.count, header.keywordCount);
  arguments->finish();
  message_.attachments.clear();
  if (isFromAsyncioTasks(object.get())) object = withEventLoop(object.get());
  if (flags_ & RequestFlag::SpreadsLast) object = spreadingLast(object.get());
  return callWith(object, arguments->results().data(), header.count, keywordNames);
}

Ref Invocation::readAttribute(const Ref& object, std::string_view name, bool isLast) {
  Ref key = attributeName(name);
  bool isCalled = isLast && flags_ & RequestFlag::Call;
  PyObject* operands[] = {object.get(), key.get(), isCalled ? Py_True : Py_False};
  bool mayBeIndex = !name.empty() && name[0] <= '9' && name[0] >= '-';
  Ref value = Ref::steal(mayBeIndex ? PyObject_Vectorcall(byIndex.get(), operands, 2, nullptr)
                                    : PyObject_GetAttr(object.get(), key.get()));
  if (value) return value;
  Ref exception = takeException();
  if (PyErr_GivenExceptionMatches(exception.get(), PyExc_AttributeError)) {
    // A tuple of one value, or of none.
    Ref found = Ref::steal(PyObject_Vectorcall(inPlaceOfAttribute.get(), operands, 3, nullptr));
    if (found && lengthOf(found.get()) > 0) return Ref::borrow(PyTuple_GetItem(found.get(), 0));
    if (found && flags_ & RequestFlag::MayBeMissing && isLast) {
      replyWithNothing();
      return {};
    }
    if (!found) exception = takeException();
  }
  replyWithException(exception.get());
  return {};
}

Ref Invocation::callWith(const Ref& function, const Ref* arguments, size_t positional, const Ref& keywordNames) {
  static_assert(sizeof(Ref) == sizeof(PyObject*));
  auto* values = reinterpret_cast<PyObject* const*>(arguments);
  Ref result = Ref::steal(PyObject_Vectorcall(function.get(), values, positional, keywordNames.get()));
  if (!result) replyWithException(takeException().get());
  return result;
}

void Invocation::replyWith(PyObject* result, Status status) {
  if (mode_ <= Mode::Eager && writeScalars(message_, status, {&result, 1})) return;
  attempt([&] {
    try {
      writeResult(result, status);
    } catch (Error& error) {
      if (mode_ != Mode::View) error.atStep("result");
      throw;
    }
  });
}

void Invocation::writeResult(PyObject* result, Status status) {
  Reused<TapeWriter> writer;
  writer->start(message_, caller_);
  Reader reader(*writer, mode_ == Mode::Eager);
  if (mode_ == Mode::View) {
    writeView(result, *writer);
  } else if (mode_ == Mode::Keep || (mode_ == Mode::Ref && !isPrimitive(result))) {
    reader.readOpaque(result);
  } else {
    reader.read(result);
  }
  writer->finish(status);
}

void Invocation::replyWithNothing() { message_.header() = {Status::Missing, 0, 0, 0, 0, sizeof(Header), {0}, {0}}; }

void Invocation::replyWithException(PyObject* exception, const std::string& path) {
  bool mayEnd = flags_ & RequestFlag::MayEnd && path.empty();
  if (mayEnd && PyErr_GivenExceptionMatches(exception, PyExc_StopAsyncIteration)) return replyWithNothing();
  try {
    if (mayEnd && PyErr_GivenExceptionMatches(exception, PyExc_StopIteration)) {
      Ref returned = attribute(exception, "value");
      return returned.get() == Py_None ? replyWithNothing() : replyWith(returned.get(), Status::Ended);
    }
    Ref description = describeException(exception, newString(path).get());
    Reused<TapeWriter> writer;
    writer->start(message_, caller_);
    Reader(*writer).read(description.get());
    writer->finish(Status::Raised);
  } catch (const std::exception& error) {
    replyWithError("Python raised " + typeNameOf(exception) + ", which cannot be described: " + error.what(), {},
                   ErrorKind::Range);
  }
}

void Invocation::replyWithCurrentException() {
  try {
    throw;
  } catch (const Raised& raised) {
    replyWithException(raised.exception(), raised.path());
  } catch (const Error& error) {
    replyWithError(error.problem(), error.path(), error.kind());
  } catch (const std::exception& error) {
    replyWithError(error.what(), {}, ErrorKind::Range);
  }
}

void Invocation::replyWithError(const std::string& problem, const std::string& path, ErrorKind kind) {
  Reused<TapeWriter> writer;
  writer->start(message_, caller_);
  writer->string(problem, false);
  writer->string(path, false);
  writer->integer(static_cast<int>(kind));
  writer->finish(Status::Refused, 3);
}

}  // namespace pmc::node
