#pragma once

#include <map>

#include "python/arrow/abi.h"
#include "python/arrow/model.h"
#include "python/ref.h"

// From another library's structures to columns over the same memory. It needs the GIL.
namespace pmc::py::arrow {

// That of a table is a struct. Any other is that of a single column.
Field importField(const ArrowSchema& schema);

// The plain field of a table with that schema.
Field tableFieldOf(const Field& schema);

// Batches that share a dictionary get the same Column for it, if one Importer takes them.
class Importer {
 public:
  // In the form that tableFieldOf gives.
  Column importBatch(const Field& schema, Owned<ArrowArray> batch);

 private:
  Column importWhole(const Field& field, ArrowArray& array, size_t start, size_t length);
  // `start` is counted from the array's own offset.
  Column importRows(const Field& field, const ArrowArray& array, size_t start, size_t length);
  Column importRuns(const Field& field, const ArrowArray& array, size_t first, size_t length);
  void importValues(const Field& field, const ArrowArray& array, size_t first, Column& column);
  void importRanges(const Field& field, const ArrowArray& array, size_t first, Column& column);
  void importListViews(const Field& field, const ArrowArray& array, size_t first, Column& column);
  std::shared_ptr<const Column> importDictionary(const Field& field, const ArrowArray& array);
  Bytes share(const void* buffer, size_t start, size_t size) const;
  Bytes shareBits(const void* buffer, size_t first, size_t count) const;

  // The last is the array being read. All are kept, since dictionaries are known by their addresses.
  std::vector<std::shared_ptr<Held>> owners_;
  std::map<std::pair<const Field*, std::vector<int64_t>>, std::shared_ptr<const Column>> dictionaries_;
};

void addImportedArrays(PyObject* module);

}  // namespace pmc::py::arrow
