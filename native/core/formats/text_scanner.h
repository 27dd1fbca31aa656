#pragma once

#include <string>
#include <string_view>

#include "core/formats/tree.h"

namespace pmc {

// The tokens of TEXT: what JSON and Python's literals have between them.
class TextScanner {
 public:
  TextScanner(std::string_view text, const ReadOptions& options)
      : text_(text), isJson_(options.isJson), isCommandLine_(options.bareWords) {}

  // These pass over white space and comments first. At the end of the text, peek() is NUL.
  char peek();
  bool atEnd() { return peek() == '\0' && at_ == text_.size(); }
  bool accept(char token);
  void expect(char token, const char* what);
  // A node with no value yet, at the next token.
  Node here();

  // Empty if no name comes next. It may have dots.
  std::string_view name();
  bool atNumber();
  // With a sign, and for a complex number both parts.
  Node number();
  uint32_t label();
  bool atString();
  // A string, or bytes.
  Node string();

  size_t position() const { return at_; }
  void backTo(size_t position) { at_ = position; }
  [[noreturn]] void fail(const std::string& expected);

 private:
  char look(size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
  Node place();
  Node term(bool& imaginary);
  std::string digits(int base);
  void escape(std::string& out, bool isBytes);
  void checkEscape(std::string_view written);
  char32_t hex(int count);

  std::string_view text_;
  bool isJson_, isCommandLine_;
  size_t at_ = 0;
  // Lines are counted on from the last place asked for.
  size_t counted_ = 0;
  uint32_t line_ = 1, column_ = 1;
};

}  // namespace pmc
