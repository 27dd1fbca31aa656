// A libFuzzer target. Any input must be refused with an Error, or give a value that every writer takes and that
// reads back the same.

#include <cstdio>
#include <cstdlib>

#include "core/pmc.h"

namespace {

using namespace pmc;

template <typename Read>
std::string asText(Read&& read) {
  TreeWriter writer;
  read(writer);
  return printText(writer.finish());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* bytes, size_t size) {
  static const bool isText = std::string_view(std::getenv("FUZZ_FORMAT")) == "text";
  auto data = std::as_bytes(std::span(bytes, size));
  auto read = [&](Writer& out) { isText ? readText(decodeText(data), out) : readBinary(data, out); };
  std::string text;
  try {
    text = asText(read);
    TreeWriter tree;
    read(tree);
    printXml(tree.finish());
    BinaryWriter binary;
    read(binary);
    std::vector<std::byte> encoded(binary.size());
    binary.copyTo(encoded.data());
    ContainerWriter containers;
    read(containers);
    containers.results().at(0).value.intern();
    // A container has no duplicate keys, which TEXT would merge, so from here on nothing may change.
    const PMCC& value = containers.results()[0].value;
    ContainerWriter again;
    readText(asText([&](Writer& out) { writeContainer(value, out); }), again);
    if (!again.results().at(0).value.eq(value)) {
      std::fprintf(stderr, "changed on the way through TEXT: %s\n", text.c_str());
      std::abort();
    }
  } catch (const Error&) {
  }
  return 0;
}
