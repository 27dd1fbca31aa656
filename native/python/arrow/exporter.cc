#include "python/arrow/exporter.h"

#include <cerrno>

namespace pmc::py::arrow {
namespace {

// Each child has an owner of its own, since a consumer may move it out and keep it longer.
template <typename T>
struct Family {
  std::vector<Owned<T>> children;
  std::vector<T*> pointers;
  Owned<T> dictionary;

  void link(T& parent) {
    for (T& child : children) pointers.push_back(&child);
    parent.n_children = static_cast<int64_t>(pointers.size());
    parent.children = pointers.data();
    parent.dictionary = dictionary.release ? &dictionary : nullptr;
  }
};

struct SchemaParts : Family<ArrowSchema> {
  std::string format, name, metadata;
};

struct ArrayParts : Family<ArrowArray> {
  std::vector<std::shared_ptr<Block>> owners;
  std::vector<const void*> buffers;
  std::vector<int64_t> sizes;
};

struct StreamParts {
  std::shared_ptr<const Table> table;
  size_t next = 0;
};

template <typename T, typename Parts>
void own(T& structure, std::unique_ptr<Parts> parts) {
  structure.private_data = parts.release();
  structure.release = [](T* self) {
    std::unique_ptr<Parts> ended(static_cast<Parts*>(self->private_data));
    self->release = nullptr;
  };
}

std::string packedMetadata(const Field& field) {
  std::string packed;
  auto number = [&](size_t size) {
    auto value = static_cast<int32_t>(size);
    packed.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  number(field.metadata.size());
  for (const auto& [key, value] : field.metadata) {
    for (const std::string* text : {&key, &value}) {
      number(text->size());
      packed += *text;
    }
  }
  return packed;
}

template <typename Step>
int statusOf(ArrowArrayStream* stream, Step step) {
  try {
    step(*static_cast<StreamParts*>(stream->private_data));
    return 0;
  } catch (const std::bad_alloc&) {
    return ENOMEM;
  }
}

}  // namespace

Owned<ArrowSchema> exportField(const Field& field) {
  auto parts = std::make_unique<SchemaParts>();
  for (const Field& child : field.children) parts->children.push_back(exportField(child));
  if (field.dictionary) exportField(*field.dictionary).moveTo(parts->dictionary);
  Owned<ArrowSchema> schema;
  schema.format = (parts->format = field.format).c_str();
  schema.name = (parts->name = field.name).c_str();
  if (!field.metadata.empty()) schema.metadata = (parts->metadata = packedMetadata(field)).data();
  schema.flags = field.flags;
  parts->link(schema);
  own<ArrowSchema>(schema, std::move(parts));
  return schema;
}

Owned<ArrowArray> exportColumn(const Field& field, const Column& column) {
  // Not every consumer takes a null pointer for an empty buffer.
  alignas(kBlockAlignment) static const std::byte nothing[kBlockAlignment]{};
  auto parts = std::make_unique<ArrayParts>();
  auto add = [&](const Bytes& bytes, const void* ifEmpty) {
    parts->owners.push_back(bytes.owner);
    parts->buffers.push_back(bytes.size > 0 ? bytes.data : ifEmpty);
  };
  if (field.hasValidity()) add(column.validity, nullptr);
  for (const Bytes& buffer : column.buffers) add(buffer, nothing);
  if (field.layout == Layout::View) {
    for (size_t i = 1; i < column.buffers.size(); i++)
      parts->sizes.push_back(static_cast<int64_t>(column.buffers[i].size));
    parts->buffers.push_back(parts->sizes.empty() ? static_cast<const void*>(nothing) : parts->sizes.data());
  }
  for (size_t i = 0; i < field.children.size(); i++) {
    parts->children.push_back(exportColumn(field.children[i], column.children[i]));
  }
  if (field.dictionary) exportColumn(*field.dictionary, *column.dictionary).moveTo(parts->dictionary);
  Owned<ArrowArray> array;
  array.length = static_cast<int64_t>(column.length);
  array.null_count = field.layout == Layout::Null ? array.length : column.nullCount;
  array.n_buffers = static_cast<int64_t>(parts->buffers.size());
  parts->buffers.reserve(1);
  array.buffers = parts->buffers.data();
  parts->link(array);
  own<ArrowArray>(array, std::move(parts));
  return array;
}

Owned<ArrowArrayStream> exportStream(std::shared_ptr<const Table> table) {
  Owned<ArrowArrayStream> stream;
  stream.get_schema = [](ArrowArrayStream* self, ArrowSchema* out) {
    return statusOf(self, [&](StreamParts& parts) { exportField(parts.table->schema).moveTo(*out); });
  };
  stream.get_next = [](ArrowArrayStream* self, ArrowArray* out) {
    return statusOf(self, [&](StreamParts& parts) {
      *out = {};
      if (parts.next == parts.table->batches.size()) return;
      exportColumn(parts.table->schema, parts.table->batches[parts.next]).moveTo(*out);
      parts.next++;
    });
  };
  stream.get_last_error = [](ArrowArrayStream*) -> const char* { return "out of memory"; };
  own<ArrowArrayStream>(stream, std::make_unique<StreamParts>(StreamParts{std::move(table)}));
  return stream;
}

}  // namespace pmc::py::arrow
