#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/writer.h"

// Reading stored values. docs/format-specification.md defines each format. To write one, drive a BinaryWriter, or
// drive a TreeWriter and print its tree.
namespace pmc {

struct ReadOptions {
  // The most that shared references may add to the size of the input, were each written out in full.
  uint64_t maxExpansion = UINT64_MAX;
  // Refuses a value that contains itself, whose expansion has no end.
  bool isAcyclic = false;
  // For command lines. In TEXT, a word with no quotes is a string, and a constructor call is left unbuilt, as the named
  // value "(call)" of its name, a list of its positional arguments and a dict of the rest.
  bool bareWords = false;
  // In BINARY, any number of values one after another, which may refer to each other (RFC 8742).
  bool isSequence = false;
  // For a .json file. In TEXT, refuses what would give a mistake in JSON a meaning, such as the escapes of Python.
  bool isJson = false;
  // From one format to another: dates, decimals and the like stay as they are written, with every digit.
  bool keepsSpelling = false;
};

Format detectFormat(std::span<const std::byte> data);

void readBinary(std::span<const std::byte> data, Writer& out, const ReadOptions& options = {});

// `text` is WTF-8.
void readText(std::string_view text, Writer& out, const ReadOptions& options = {});

// `events` is from a real XML parser, in UTF-8. Each ends with NUL, and its first character gives its kind:
//   <   opens an element: its name, line and column, then each attribute's name and value, with U+0001 between them
//   "   text
//   /   closes an element
void readXmlEvents(std::span<const std::byte> events, Writer& out, const ReadOptions& options = {});

// A text file as people save it (UTF-8, UTF-16 or UTF-32, with or without a byte-order mark) as UTF-8. Throws Error,
// naming the line, for a legacy code page.
std::string decodeText(std::span<const std::byte> data);

// The length of the longest start of `text` that is well-formed UTF-8, or WTF-8.
size_t wellFormedLength(std::string_view text, bool allowSurrogates = false);

// A later version of BINARY or TEXT will wrap its value in the named value `pmc@N`. Throws Error for that.
void refuseLaterFormat(std::string_view name, uint32_t version);

// Expands a container. Throws Error for an object that exists only by reference.
void writeForeignByValue(const Foreign& object, Writer& out);

}  // namespace pmc
