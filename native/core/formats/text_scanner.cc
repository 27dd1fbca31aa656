#include "core/formats/text_scanner.h"

#include <cmath>

#include "core/unicode.h"

namespace pmc {
namespace {

bool isDigit(char c, int base = 10) {
  if (base == 16 && (c | 0x20) >= 'a' && (c | 0x20) <= 'f') return true;
  return c >= '0' && c < '0' + std::min(base, 10);
}

bool isLetter(char c) { return c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z'); }

bool isQuote(char c) { return c == '"' || c == '\''; }

// With a drive or a dot, then a backslash.
bool startsLikeWindowsPath(std::string_view text) {
  return text.starts_with(".\\") || text.starts_with("..\\") || (isLetter(text[0]) && text.substr(1, 2) == ":\\");
}

constexpr const char* kBackslashAdvice = " after a backslash (write \\\\ for the backslash itself)";

// The words for floats that have no digits, the longest first.
constexpr std::string_view kSpecialFloats[] = {"Infinity", "inf", "NaN", "nan"};

}  // namespace

char TextScanner::peek() {
  for (;;) {
    char c = look();
    if (c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f') {
      at_++;
    } else if (c == '#' || (c == '/' && look(1) == '/')) {
      at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
    } else if (c == '/' && look(1) == '*') {
      size_t end = text_.find("*/", at_ + 2);
      at_ = end == text_.npos ? text_.size() : end + 2;
      if (end == text_.npos) fail("the end of a comment");
    } else {
      return c;
    }
  }
}

bool TextScanner::accept(char token) { return peek() == token && ++at_; }

void TextScanner::expect(char token, const char* what) {
  if (!accept(token)) fail(what);
}

Node TextScanner::here() {
  peek();
  return place();
}

Node TextScanner::place() {
  for (; counted_ < at_; counted_++) {
    char c = text_[counted_];
    if (c == '\n' || (c == '\r' && text_.substr(counted_ + 1, 1) != "\n")) {
      line_++;
      column_ = 1;
    } else if ((c & 0xC0) != 0x80) {
      column_++;
    }
  }
  return {{}, 0, line_, column_};
}

void TextScanner::fail(const std::string& expected) {
  if (at_ >= text_.size()) place().fail("expected " + expected + ", found the end of the text");
  size_t end = at_;
  nextCodePoint(text_, end);
  while (isLetter(look()) && end < text_.size() && end < at_ + 40 && (isLetter(text_[end]) || isDigit(text_[end])))
    end++;
  place().fail("expected " + expected + ", found \"" + escapeText(text_.substr(at_, end - at_)) + "\"");
}

std::string_view TextScanner::name() {
  if (!isLetter(peek())) return {};
  size_t start = at_;
  while (isLetter(look()) || isDigit(look()) || (look() == '.' && (isLetter(look(1)) || isDigit(look(1))))) at_++;
  return text_.substr(start, at_ - start);
}

bool TextScanner::atNumber() {
  char c = peek();
  if (isDigit(c) || c == '-' || c == '+' || (c == '.' && isDigit(look(1)))) return true;
  for (std::string_view word : kSpecialFloats) {
    if (!text_.substr(at_).starts_with(word)) continue;
    char after = look(word.size() + (look(word.size()) == 'j'));
    return !isLetter(after) && !isDigit(after) && after != '.';
  }
  return false;
}

std::string TextScanner::digits(int base) {
  std::string result;
  for (; isDigit(look(), base) || (look() == '_' && isDigit(look(1), base) && !result.empty()); at_++) {
    if (look() != '_') result += look();
  }
  return result;
}

uint32_t TextScanner::label() {
  std::string number = digits(10);
  if (number.empty() || number.size() > 9) fail("a number of 1 to 9 digits");
  return static_cast<uint32_t>(std::stoul(number));
}

Node TextScanner::term(bool& imaginary) {
  Node node = here();
  bool negative = accept('-');
  if (!negative) accept('+');
  peek();
  float sign = negative ? -1 : 1;
  for (std::string_view word : kSpecialFloats) {
    if (node.value.index() != 0 || !text_.substr(at_).starts_with(word)) continue;
    at_ += word.size();
    node.value = Real::of((word[0] | 0x20) == 'n' ? std::nan("") : sign * HUGE_VAL);
  }
  if (node.value.index() == 0) {
    char prefix = look() == '0' ? static_cast<char>(look(1) | 0x20) : '\0';
    int base = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
    if (base != 10) at_ += 2;
    std::string text = digits(base);
    size_t wholeDigits = text.size();
    if (isJson_ && base == 10 && wholeDigits > 1 && text[0] == '0')
      node.fail("expected a JSON number, found a leading zero (a string needs quotes)");
    if (base == 10 && look() == '.') at_++, text += "." + digits(10);
    if (text.empty() || text == ".") fail("a digit");
    if (base == 10 && (look() | 0x20) == 'e') {
      at_++;
      text += look() == '-' ? "e-" : "e";
      if (look() == '-' || look() == '+') at_++;
      if (!isDigit(look())) fail("the digits of an exponent");
      text += digits(10);
    }
    // JSON's -0 is a float.
    bool isMinusZero = negative && text.find_first_not_of('0') == text.npos;
    if (text.size() == wholeDigits && !isMinusZero && (base != 10 || (look() | 0x20) != 'j')) {
      if (base == 10 && text.size() > kMaxDecimalDigits)
        node.fail("expected at most 20000 decimal digits, found more", ErrorKind::Range);
      node.value = Integer::parse(text, base, negative);
    } else {
      node.value = Real{sign * parseReal(text), sign * parseFloat(text)};
    }
  }
  imaginary = (look() | 0x20) == 'j' && node.as<Real>();
  at_ += imaginary;
  if (isLetter(look()) || isDigit(look())) fail("the end of a number");
  return node;
}

Node TextScanner::number() {
  bool imaginary = false;
  Node first = term(imaginary);
  if (imaginary) {
    first.value = ComplexParts{{}, Real(*first.as<Real>())};
  } else if (peek() == '+' || peek() == '-') {
    Node second = term(imaginary);
    std::optional<Real> real = realOf(first);
    if (!imaginary || !real) second.fail("expected an imaginary part such as 2j, found arithmetic");
    first.value = ComplexParts{*real, *second.as<Real>()};
  }
  return first;
}

bool TextScanner::atString() {
  peek();
  size_t prefix = 0;
  while (prefix < 2 && std::string_view("bBrRuU").find(look(prefix)) != std::string_view::npos) prefix++;
  return isQuote(look(prefix));
}

char32_t TextScanner::hex(int count) {
  char32_t value = 0;
  for (; count > 0; count--, at_++) {
    if (!isDigit(look(), 16)) fail(std::string("the hexadecimal digits of an escape") + kBackslashAdvice);
    value = value << 4 | static_cast<char32_t>(look() <= '9' ? look() - '0' : (look() | 0x20) - 'a' + 10);
  }
  return value;
}

void TextScanner::escape(std::string& out, bool isBytes) {
  constexpr std::string_view kLetters = "\"'\\/abfnrtv", kMeanings = "\"'\\/\a\b\f\n\r\t\v";
  char c = look();
  char32_t value = 0;
  if (size_t index = kLetters.find(c); index != kLetters.npos) {
    at_++;
    value = static_cast<char32_t>(kMeanings[index]);
  } else if (c == '\n' || c == '\r') {
    at_ += c == '\r' && look(1) == '\n' ? 2 : 1;
    return;
  } else if (isDigit(c, 8)) {
    for (int count = 0; count < 3 && isDigit(look(), 8); count++)
      value = value << 3 | static_cast<char32_t>(text_[at_++] - '0');
  } else if (c == 'x' || (!isBytes && (c == 'u' || c == 'U'))) {
    at_++;
    value = hex(c == 'x' ? 2 : c == 'u' ? 4 : 8);
    // JSON spells an astral character as two \u escapes.
    if (size_t before = at_; c == 'u' && (value & 0xFC00) == 0xD800 && look() == '\\' && look(1) == 'u') {
      at_ += 2;
      char32_t low = hex(4);
      (low & 0xFC00) == 0xDC00 ? void(value = 0x10000 + ((value & 0x3FF) << 10) + (low & 0x3FF)) : void(at_ = before);
    }
  } else {
    fail(std::string("an escape such as \\n") + kBackslashAdvice);
  }
  if (value > (isBytes ? 0xFFu : 0x10FFFFu)) place().fail("expected an escape within range, found a larger one");
  isBytes ? void(out += static_cast<char>(value)) : appendCodePoint(out, value);
}

// Python's further escapes would garble a path such as "D:\apps\2024" without a word. `written` is the string so far.
void TextScanner::checkEscape(std::string_view written) {
  auto isAmong = [&](std::string_view letters) { return letters.find(look()) != letters.npos; };
  if (isJson_ && !isAmong("\"'\\/bfnrtu")) fail(std::string("one of JSON's escapes") + kBackslashAdvice);
  if (isCommandLine_ && isAmong("abfvx01234567") && startsLikeWindowsPath(written))
    fail(std::string("no control character in a path") + kBackslashAdvice);
}

Node TextScanner::string() {
  Node node = here();
  bool isBytes = false, isRaw = false;
  for (; !isQuote(look()); at_++) {
    isBytes = isBytes || (look() | 0x20) == 'b';
    isRaw = isRaw || (look() | 0x20) == 'r';
  }
  std::string_view quote = text_.substr(at_, look(1) == look() && look(2) == look() ? 3 : 1);
  at_ += quote.size();
  size_t start = at_;
  std::string content;
  while (look() != quote[0] || !text_.substr(at_).starts_with(quote)) {
    char c = look();
    if (at_ >= text_.size() || (quote.size() == 1 && (c == '\n' || c == '\r'))) fail("a closing quote");
    if (isBytes && c & 0x80) fail("ASCII or an escape in bytes");
    at_++;
    if (c == '\\' && !isRaw) {
      if (!isBytes) checkEscape(text_.substr(start, at_ - start));
      escape(content, isBytes);
    } else if (c != '\r' || look() != '\n') {
      content += c;
      if (c == '\\' && (look() == quote[0] || look() == '\\')) content += text_[at_++];
    }
  }
  at_ += quote.size();
  isBytes ? void(node.value = Bytes{std::move(content)}) : void(node.value = std::move(content));
  return node;
}

}  // namespace pmc
