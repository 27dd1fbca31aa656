#include "python/arrow/capsules.h"

#include <optional>
#include <stdexcept>

#include "python/arrow/description.h"
#include "python/arrow/exporter.h"
#include "python/arrow/importer.h"
#include "python/binding.h"

namespace pmc::py {
namespace {

using namespace arrow;
using SharedTable = std::shared_ptr<const Table>;

template <typename T>
Ref newCapsule(Owned<T> structure) {
  auto content = std::make_unique<Owned<T>>(std::move(structure));
  auto destroy = [](PyObject* capsule) {
    std::unique_ptr<Owned<T>> ended(static_cast<Owned<T>*>(PyCapsule_GetPointer(capsule, T::kCapsule)));
  };
  Ref capsule = checked(PyCapsule_New(content.get(), T::kCapsule, destroy));
  content.release();
  return capsule;
}

template <typename T>
Owned<T> takeFrom(PyObject* capsule) {
  auto* structure = static_cast<T*>(PyCapsule_GetPointer(capsule, T::kCapsule));
  if (!structure) throw Raised();
  if (!structure->release) throw Error("expected Arrow data, found a capsule that has been read already");
  return Owned<T>(*structure);
}

// A producer is called without the GIL: it may compute for long, and wait for threads of its own that run Python.
class Stream {
 public:
  explicit Stream(Owned<ArrowArrayStream> source) : source_(std::move(source)) {}
  Stream(Stream&&) = default;
  ~Stream() {
    if (!source_.release) return;
    WithoutGil unlocked;
    source_.reset();
  }

  // Up to `limit` batches. Only one thread at a time may call it.
  Table read(size_t limit) {
    if (!schema_) schema_ = importField(next(source_.get_schema));
    Table table{tableFieldOf(*schema_), {}};
    Importer importer;
    while (table.batches.size() < limit) {
      Owned<ArrowArray> batch = next(source_.get_next);
      if (!batch.release) break;
      table.batches.push_back(importer.importBatch(*schema_, std::move(batch)));
      check(PyErr_CheckSignals());
    }
    return table;
  }

 private:
  template <typename T>
  Owned<T> next(int (*get)(ArrowArrayStream*, T*)) {
    T result{};
    WithoutGil unlocked;
    if (int status = get(&source_, &result)) {
      const char* message = source_.get_last_error(&source_);
      throw std::runtime_error(message ? message : "an Arrow stream failed with the code " + std::to_string(status));
    }
    return Owned<T>(result);
  }

  Owned<ArrowArrayStream> source_;
  std::optional<Field> schema_;
};

// (capsule)
Ref openStream(Args args) { return Boxed<Stream>::make(Stream(takeFrom<ArrowArrayStream>(args[0]))); }

// (stream, the most batches or -1): a description
Ref readStream(Args args) { return describe(Boxed<Stream>::of(args[0]).read(static_cast<size_t>(intOf(args[1])))); }

// (schema capsule, array capsule): a description
Ref readArray(Args args) {
  Field schema = importField(takeFrom<ArrowSchema>(args[0]));
  return describe({tableFieldOf(schema), {Importer().importBatch(schema, takeFrom<ArrowArray>(args[1]))}});
}

// (description)
Ref holdTable(Args args) { return Boxed<SharedTable>::make(std::make_shared<Table>(tableFrom(args[0]))); }

// These three take what holdTable returned.
Ref schemaCapsule(Args args) { return newCapsule(exportField(Boxed<SharedTable>::of(args[0])->schema)); }

Ref streamCapsule(Args args) { return newCapsule(exportStream(Boxed<SharedTable>::of(args[0]))); }

Ref batchCapsule(Args args) {
  const Table& table = *Boxed<SharedTable>::of(args[0]);
  return newCapsule(exportColumn(table.schema, table.batches.at(0)));
}

}  // namespace

void addArrow(PyObject* module) {
  addImportedArrays(module);
  Boxed<Stream>::define(module, "pmc._native.ArrowStream");
  Boxed<SharedTable>::define(module, "pmc._native.ArrowColumns");
  addFunction<openStream>(module, "open_arrow_stream");
  addFunction<readStream>(module, "read_arrow_stream");
  addFunction<readArray>(module, "read_arrow_array");
  addFunction<holdTable>(module, "hold_arrow_columns");
  addFunction<schemaCapsule>(module, "arrow_schema_capsule");
  addFunction<streamCapsule>(module, "arrow_stream_capsule");
  addFunction<batchCapsule>(module, "arrow_batch_capsule");
}

}  // namespace pmc::py
