#include "node/invocation.h"

#include <array>

#include "node/caller_frame.h"
#include "node/reused.h"
#include "node/scalars.h"
#include "node/tape_reader.h"
#include "node/tape_writer.h"
#include "python/arrays.h"
#include "python/reader.h"
#include "python/references.h"
#include "python/text.h"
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
using FewArguments = std::array<Ref, kFewArguments + 1>;

// After the first place, which is left free. False if one is of another kind.
bool readScalars(ScalarReader& scalars, size_t count, FewArguments& into) {
  if (count > kFewArguments) return false;
  for (size_t i = 1; i <= count; i++) {
    if (!(into[i] = scalars.read())) return false;
  }
  return true;
}

bool mayBeIndex(std::string_view name) { return !name.empty() && name[0] <= '9' && name[0] >= '-'; }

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
    names.push_back(nameObject(reader.readText()));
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

Invocation::Invocation(Message& message, const Mailbox& caller, bool isSynchronous)
    : message_(message),
      caller_(caller),
      flags_(message.header().flags),
      mode_(static_cast<Mode>(message.header().operation)),
      isSynchronous_(isSynchronous) {}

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
  try {
    if (object && runsWithoutFrame(object, result)) return result;
  } catch (const std::exception&) {
    replyWithCurrentException();
    return {};
  }
  bool succeeded = attempt([&] {
    result = run(object ? std::move(object) : other ? objectFor(other) : Ref::borrow(runtime.get()));
  });
  return succeeded ? std::move(result) : Ref();
}

// The commonest requests: a call of a Python function with a few scalars, and reading or setting a plain attribute.
bool Invocation::runsWithoutFrame(const Ref& object, Ref& result) {
  const Header& header = message_.header();
  ScalarReader scalars(message_);
  if (header.pathLength == 1 && !(flags_ & RequestFlag::Call)) {
    std::string_view name = scalars.readName();
    if (name.empty() || mayBeIndex(name)) return false;
    Ref key = nameObject(name);
    if (flags_ & RequestFlag::Set) {
      Ref value = setsWithoutCode(object.get(), key.get()) ? scalars.read() : Ref();
      if (value) result = setAttribute(object, std::move(key), value);
      return bool(value);
    }
    if (!readsWithoutCode(object.get(), key.get())) return false;
    result = Ref::steal(PyObject_GetAttr(object.get(), key.get()));
    if (!result) PyErr_Clear();
    return bool(result);
  }
  PyObject* type = object.get()->ob_type;
  FewArguments arguments;
  if (header.pathLength > 0 || !isPlainCall() || header.count > kMostDirectArguments ||
      (type != PyFunction_Type && type != PyMethod_Type) || !readScalars(scalars, header.count, arguments)) {
    return false;
  }
  arguments[0] = object;
  result = callWith(directCaller(header.count), arguments.data(), header.count + 1, {});
  return true;
}

bool Invocation::isPlainCall() const { return flags_ & RequestFlag::Call && message_.header().keywordCount == 0; }

// Python's exceptions are ordinary from here on, so they do not go through a C++ throw.
Ref Invocation::run(Ref object) {
  if (flags_ & RequestFlag::Step) return step(object);
  const Header& header = message_.header();
  ScalarReader scalars(message_);
  std::string_view name = header.pathLength == 1 ? scalars.readName() : std::string_view();
  FewArguments arguments;
  bool isSimple =
      header.pathLength == !name.empty() && header.keywordCount == 0 && readScalars(scalars, header.count, arguments);
  if (!isSimple) return runWithReader(std::move(object));
  if (flags_ & RequestFlag::Set) return setAttribute(object, nameObject(name), arguments[1]);
  if (!name.empty()) object = readAttribute(object, name, true);
  if (!object || !(flags_ & RequestFlag::Call)) return object;
  return callWith(object.get(), arguments.data() + 1, header.count, {});
}

Ref Invocation::step(const Ref& iterator) {
  auto next = reinterpret_cast<PyObject* (*)(PyObject*)>(PyType_GetSlot(iterator.get()->ob_type, Py_tp_iternext));
  if (!next) throw Error("expected an iterator, found " + typeNameOf(iterator.get()));
  Ref item = Ref::steal(next(iterator.get()));
  if (!item) PyErr_Occurred() ? replyWithException(takeException().get()) : replyWithNothing();
  return item;
}

Ref Invocation::setAttribute(const Ref& object, Ref name, const Ref& value) {
  if (PyObject_SetAttr(object.get(), name.get(), value.get()) == 0) return none();
  replyWithException(takeException().get());
  return {};
}

Ref Invocation::runWithReader(Ref object) {
  const Header header = message_.header();
  Reused<ObjectWriter> arguments;
  TapeReader reader(message_, *arguments);
  if (flags_ & RequestFlag::Set) {
    Ref name = nameObject(reader.readText());
    try {
      reader.read();
    } catch (Error& error) {
      error.atStep(textOf(name.get()));
      throw;
    }
    arguments->finish();
    return setAttribute(object, name, arguments->results()[0]);
  }
  for (uint32_t step = 1; object && step <= header.pathLength; step++) {
    object = readAttribute(object, reader.readText(), step == header.pathLength);
  }
  if (!object || !(flags_ & RequestFlag::Call)) return object;
  Ref keywordNames = readArguments(reader, header.count, header.keywordCount);
  arguments->finish();
  message_.attachments.clear();
  if (isFromAsyncioTasks(object.get())) object = withEventLoop(object.get());
  if (flags_ & RequestFlag::SpreadsLast) object = spreadingLast(object.get());
  return callWith(object.get(), arguments->results().data(), header.count, keywordNames);
}

Ref Invocation::readAttribute(const Ref& object, std::string_view name, bool isLast) {
  Ref key = nameObject(name);
  bool isCalled = isLast && flags_ & RequestFlag::Call;
  PyObject* operands[] = {object.get(), key.get(), isCalled ? Py_True : Py_False};
  Ref value = Ref::steal(mayBeIndex(name) ? PyObject_Vectorcall(byIndex.get(), operands, 2, nullptr)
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

Ref Invocation::callWith(PyObject* function, const Ref* arguments, size_t positional, const Ref& keywordNames) {
  static_assert(sizeof(Ref) == sizeof(PyObject*));
  auto* values = reinterpret_cast<PyObject* const*>(arguments);
  Ref result = Ref::steal(PyObject_Vectorcall(function, values, positional, keywordNames.get()));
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
    // One that Python still holds may change, and its frames may yet be looked at.
    bool isOurs = exception->ob_refcnt == 1;
    bool canAskLater = isSynchronous_ && isOurs && !(flags_ & RequestFlag::OnRuntime);
    Ref description = describeException(exception, newString(path).get(), newBool(isOurs || !isSynchronous_).get(),
                                        newBool(canAskLater).get());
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
