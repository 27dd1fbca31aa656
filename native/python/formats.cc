#include "python/formats.h"

#include "core/formats/tree.h"
#include "python/reader.h"
#include "python/writer.h"

namespace pmc::py {
namespace {

// (value, format)
Ref encode(Args args) {
  auto format = static_cast<Format>(intOf(args[1]));
  if (format == Format::Binary) {
    BinaryWriter writer;
    Reader(writer).read(Ref::borrow(args[0]).get());
    return toBytes(writer);
  }
  TreeWriter writer;
  Reader(writer).read(Ref::borrow(args[0]).get());
  return newString(format == Format::Text ? printText(writer.finish()) : printXml(writer.finish()));
}

Ref decode(Args args) {
  ObjectWriter writer;
  readStored(args, writer);
  return writer.takeResult();
}

Ref encodeJson(Args args) {
  TreeWriter writer;
  Reader(writer).read(Ref::borrow(args[0]).get());
  return newString(printJson(writer.finish()));
}

// (bytes)
Ref decodeJson(Args args) {
  ObjectWriter writer;
  readText(decodeText(Buffer(args[0]).bytes()), writer, {.isJson = true});
  return writer.takeResult();
}

Ref detect(Args args) { return newInt(static_cast<int>(detectFormat(Buffer(args[0]).bytes()))); }

Ref textOfFile(Args args) { return newString(decodeText(Buffer(args[0]).bytes())); }

}  // namespace

Ref toBytes(BinaryWriter& writer) {
  Ref bytes = checked(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(writer.size())));
  Buffer memory(bytes.get());
  os::preferHugePages(memory.view().buf, memory.bytes().size());
  writer.copyTo(static_cast<std::byte*>(memory.view().buf));
  return bytes;
}

void readStored(Args args, Writer& out) {
  auto format = static_cast<Format>(intOf(args[1]));
  ReadOptions options{.bareWords = args[2] == Py_True};
  if (format == Format::Xml) return readXmlEvents(Buffer(args[0]).bytes(), out, options);
  if (args[0]->ob_type == PyUnicode_Type) return readText(textOf(args[0]), out, options);
  Buffer data(args[0]);
  format == Format::Text ? readText(decodeText(data.bytes()), out, options) : readBinary(data.bytes(), out, options);
}

void addFormats(PyObject* module) {
  addFunction<encode>(module, "encode");
  addFunction<decode>(module, "decode");
  addFunction<encodeJson>(module, "encode_json");
  addFunction<decodeJson>(module, "decode_json");
  addFunction<detect>(module, "detect_format");
  addFunction<textOfFile>(module, "decode_text");
}

}  // namespace pmc::py
